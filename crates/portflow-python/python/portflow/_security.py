"""Spelling what secure questions, screening and shift keys take."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from portflow._asking import Request, is_path
from portflow._naming import Amount, Naming, Record
from portflow._steps import tables


class Contingencies(TypedDict, total=False):
    """`emergency` multiplies the ratings after a loss. `monitor` and `losses` list lines."""

    emergency: Amount | None
    monitor: Any
    losses: Any


class Secure(Contingencies, total=False):
    """With `secure`, every line stays within its rating after any one line's loss.

    `keys` is "capacity", "demand", "equal", `{node: key}`, a table or a file.
    """

    secure: bool
    keys: Any


class Transfer(Secure, total=False):
    """`dispatch` holds the supplies, as `Network.screen` takes it, and the ports then shift it."""

    dispatch: Any


class Priced(Secure, total=False):
    """`overload_cost` lets a line pass its rating, at that price for each unit of its excess."""

    overload_cost: Amount | None


def arcs(naming: Naming, given: Any) -> list[str] | None:
    """Positions, names or pairs of ends; or a file that lists them, as a path or as "@FILE"."""
    if given is None:
        return None
    if isinstance(given, os.PathLike):
        return [f"@{os.fspath(given)}"]
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    return [naming.arc(arc) for arc in ([given] if is_one else given)]


def choice(naming: Naming, given: Any, words: Iterable[str], header: tuple[str, str]) -> Any:
    """One of some words, or a table. A dict or a Series gives a number for each name."""
    if given is None or (isinstance(given, str) and given in words):
        return given
    if not is_path(given) and not hasattr(given, "columns"):
        pairs = [(naming.name(name), number) for name, number in given.items()]
        given = {column: [pair[at] for pair in pairs] for at, column in enumerate(header)}
    return {"table": tables(given, f"the {header[1]}s")[0]}


def dispatch(naming: Naming, given: Any) -> Any:
    """The option `dispatch`. A result with flows stands for its own."""
    if hasattr(given, "to_dict") and hasattr(given, "flows"):
        return {"table": {"text": ["the dispatch", _saved(naming, given)]}}
    return choice(naming, given, ("own", "cheapest"), ("name", "value"))


def _saved(naming: Naming, result: Any) -> str:
    """The fields of a result that the reader of dispatches takes, as JSON."""

    def name(node: Any) -> str | None:
        return None if node is None else naming.name(node)

    def arc(row: Record) -> Record:
        return {"from": name(row["from"]), "to": name(row["to"]), "flow": float(row["flow"])}

    supplies = {name(node): float(amount) for node, amount in (result.supplies or {}).items()}
    return json.dumps({"arcs": list(map(arc, result.arcs or [])), "supplies": supplies})


def contingencies(request: Request, options: Mapping[str, Any]) -> Record:
    """The option `contingencies`."""
    factor = options.get("emergency")
    lists = {key: arcs(request.naming, options.get(key)) for key in ("monitor", "losses")}
    return {"emergency": None if factor is None else request.amount(factor), **lists}


def refuse_unknown(options: Mapping[str, Any], known: Any) -> None:
    """Raise what Python would for a keyword that a TypedDict lacks."""
    for key in options.keys() - known.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {key!r}")


def secured(request: Request, options: Mapping[str, Any], known: Any) -> Request:
    """Add these keywords to a request. Any of them implies physics."""
    refuse_unknown(options, known)
    if all(value is None or value is False for value in options.values()):
        return request
    naming, price = request.naming, options.get("overload_cost")
    security = {
        "secure": bool(options.get("secure")),
        "contingencies": contingencies(request, options),
        "overload_cost": None if price is None else request.amount(price),
        "keys": choice(
            naming, options.get("keys"), ("capacity", "demand", "equal"), ("node", "key")
        ),
        "dispatch": dispatch(naming, options.get("dispatch")),
    }
    return request.physics(True).set(security=security)
