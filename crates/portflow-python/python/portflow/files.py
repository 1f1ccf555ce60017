"""Reading files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypedDict

from portflow import _core
from portflow._asking import existing, warn
from portflow._naming import Amount, Naming
from portflow._settings import solver
from portflow.errors import InputError
from portflow.network import Network
from portflow.typings import Contract, Typing

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Flags(TypedDict, total=False):
    """The command's flags for reading. `inputs`, `outputs` and `ports` are its `--in` and so on."""

    inputs: Any
    outputs: Any
    ports: Any
    in_out: Any
    format: str
    capacity: str | Iterable[str]
    default_capacity: Amount
    two_way: bool
    one_way: bool
    supplies: bool
    lower: str
    cost: str
    reactance: str
    efficiency: str
    node_capacity: Amount
    from_column: str
    to_column: str
    sheet: str | int | Iterable[str | int]
    snapshot: str | int
    decimal: str
    encoding: str


def _texts(value: object) -> Iterator[str]:
    """What follows a flag, for each time that it is given."""
    if isinstance(value, Mapping):
        yield from (f"{name}={','.join(Naming().names(group))}" for name, group in value.items())
    elif value is not None and value is not False:
        yield from Naming().names(value)


def read(
    *paths: str | os.PathLike[str],
    set: Mapping[Any, tuple[Amount, Amount]] | None = None,
    without: Any = (),
    **flags: Unpack[Flags],
) -> Network:
    """Read one network from files in any of the command's formats. Its nodes are strings.

    A list repeats a flag, and a dict gives ports to groups: `inputs={"north": "area:1"}`. Costs
    are read where the files have them.
    """
    for key in flags.keys() - Flags.__annotations__.keys():
        raise TypeError(
            f"there is no keyword {key!r}; there are {', '.join(Flags.__annotations__)}"
        )
    if not paths:
        raise TypeError("give a file to read")
    texts = [(key, text) for key, value in flags.items() for text in _texts(value)]
    native, warnings = _core.read(solver(), [existing(path) for path in paths], texts)
    warn(warnings)
    network = Network._of(native, Naming())
    network = network.with_bounds(set) if set else network
    return network.without(*Naming().members(without)) if without != () else network


def read_typing(path: str | os.PathLike[str], *, survive: int | None = None) -> Typing | Contract:
    """Read a saved typing or a contract. With `survive`, its answers are its guarantees."""
    native = _core.read_typing(solver(), existing(path))
    saved = native.losses() if isinstance(native, _core.Typing) else 0
    if survive is not None and not 0 <= survive <= saved:
        raise InputError(f"{os.fspath(path)} holds guarantees for 0 to {saved} losses")
    if isinstance(native, _core.Contract):
        return Contract(native, Naming())
    return Typing(native, Naming(), survive)
