"""Making, changing and reading a network. `network.py` adds the questions."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from portflow import _core, _frames, _graphs, _sources
from portflow._asking import warn
from portflow._columns import column
from portflow._naming import Amount, Arc, Bounds, Naming, Node, Range, Record
from portflow.errors import InputError
from portflow.results import frame

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from typing_extensions import Self, Unpack

    from portflow.files import Flags

Nodes: TypeAlias = "Node | Iterable[Node] | Mapping[str, Any]"
"""A node or a list, for a port at each; or a dict from a port's name to its group of nodes."""

"""An arc's position, its name, or its ends."""


class Ports(TypedDict, total=False):
    """Unbounded ports, which every constructor takes."""

    inputs: Nodes
    outputs: Nodes
    ports: Nodes


_DIRECTIONS = {"inputs": "in", "outputs": "out", "ports": "both"}


def _pair(bounds: Any) -> tuple[Amount, Amount]:
    lower, upper = bounds if isinstance(bounds, tuple | list) else (bounds, bounds)
    return lower, upper


class Graph:
    """Nodes, arcs, ports and supplies. It never changes: each `with_` method gives a new one."""

    _native: _core.Network
    _naming: Naming

    def __init__(
        self,
        arcs: Iterable[tuple[Any, ...]] = (),
        *,
        nodes: Iterable[Node] = (),
        two_way: bool = False,
        **ports: Unpack[Ports],
    ) -> None:
        """From `(tail, head, capacity)` or `(tail, head, capacity, cost)`, on any hashable nodes.

        A capacity may be `(lower, upper)`. `nodes` adds any that no arc touches.
        """
        built = self._start(*_sources.from_tuples(arcs, nodes, two_way), ports)
        self._native, self._naming = built._native, built._naming

    @classmethod
    def _of(cls, native: _core.Network, naming: Naming) -> Self:
        network = cls.__new__(cls)
        network._native, network._naming = native, naming
        return network

    @classmethod
    def _start(
        cls,
        builder: _core.Builder,
        naming: Naming,
        ports: Ports,
        like: _core.Network | None = None,
    ) -> Self:
        for key, nodes in ports.items():
            if key not in _DIRECTIONS:
                raise TypeError(f"there is no keyword {key!r}")
            if not isinstance(nodes, Mapping):
                groups = [(name, [name]) for name in naming.names(nodes)]
            else:
                groups = [(str(name), naming.names(group)) for name, group in nodes.items()]
            for name, members in groups:
                _refuse_zones(like, members)
                builder.port(name, _DIRECTIONS[key], members)
        naming = replace(naming, has_floats=naming.has_floats or builder.has_floats)
        return cls._of(builder.build(like), naming)

    def _finish(self, builder: _core.Builder) -> Self:
        return self._start(builder, self._naming, {}, self._native)

    @classmethod
    def from_arrays(
        cls,
        tails: Any,
        heads: Any,
        upper: Any,
        lower: Any = None,
        cost: Any = None,
        *,
        nodes: int | None = None,
        two_way: bool = False,
        **ports: Unpack[Ports],
    ) -> Self:
        """From arrays or lists with a value for each arc, on nodes that count from 0.

        `upper`, `lower` and `cost` may each be one number. `nodes` is how many there are.
        """
        source = _sources.from_arrays(tails, heads, upper, lower, cost, nodes, two_way)
        return cls._start(*source, ports)

    @classmethod
    def from_scipy(cls, matrix: Any, **ports: Unpack[Ports]) -> Self:
        """From a square matrix of capacities, sparse or dense, with an arc for each entry."""
        return cls._start(*_sources.from_scipy(matrix), ports)

    @classmethod
    def from_pandas(
        cls,
        frame: pd.DataFrame,
        source: Any = None,
        target: Any = None,
        capacity: Any = None,
        *,
        lower: Any = None,
        cost: Any = None,
        name: Any = None,
        two_way: bool = False,
        **ports: Unpack[Ports],
    ) -> Self:
        """From a row for each arc, which means what it would in a CSV file.

        The arguments name columns, and usual names are found unaided.
        """
        labels = _frames.Labels(source, target, capacity, lower, cost, name)
        return cls._start(*_frames.from_pandas(frame, labels, two_way), ports)

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        capacity: str = "capacity",
        *,
        default_capacity: Amount | None = None,
        lower: str = "lower",
        cost: str = "cost",
        **ports: Unpack[Ports],
    ) -> Self:
        """From any NetworkX graph, in the order of its `edges`. An undirected edge is two-way.

        An edge with no capacity is an error, unless there is a default. Nodes keep their `supply`
        or `demand`, their `pos`, and attributes that are text or whole numbers. Other attributes of
        edges, such as `in_service` or `reactance`, mean what they would in a file.
        """
        source = _graphs.from_networkx(graph, _graphs.Keys(capacity, lower, cost), default_capacity)
        return cls._start(*source, ports)

    @classmethod
    def from_pypsa(cls, network: Any, **flags: Unpack[Flags]) -> Self:
        """From a live PyPSA network, with its supplies. The keywords are those of `read`."""
        return cls._exported(network.export_to_csv_folder, "network", flags)

    @classmethod
    def from_pandapower(cls, network: Any, **flags: Unpack[Flags]) -> Self:
        """From a live pandapower network, with its supplies. The keywords are those of `read`."""
        from pandapower import to_json

        return cls._exported(lambda path: to_json(network, path), "network.json", flags)

    @classmethod
    def _exported(cls, export: Callable[[str], object], name: str, flags: Flags) -> Self:
        """Through its own library's file, so that it means just what that file does."""
        from portflow.files import read

        with tempfile.TemporaryDirectory() as folder:
            export(path := os.path.join(folder, name))
            network = read(path, **{"supplies": True, **flags})  # type: ignore[arg-type]
        return cls._of(network._native, network._naming)

    def with_ports(self, **ports: Unpack[Ports]) -> Self:
        """Add unbounded `inputs`, `outputs` and two-way `ports`, each named after its node."""
        return self._start(_core.Builder(self._native), self._naming, ports, self._native)

    def with_port(self, name: str, direction: str, nodes: Nodes, bounds: Bounds) -> Self:
        """Add an `in`, `out` or `both` port, whose value is `(lower, upper)` or one number."""
        builder, members = _core.Builder(self._native), self._naming.names(nodes)
        _refuse_zones(self._native, members)
        builder.port(name, direction, members, _pair(bounds))
        return self._finish(builder)

    def with_supplies(self, supplies: Any, costs: Mapping[Any, Any] | None = None) -> Self:
        """Add what nodes put in, or consume if it is negative.

        `supplies` is a dict from a node to a number or `(lower, upper)`, or an array with a number
        for every node. `costs` gives some nodes of a dict a cost for each unit.
        """
        builder, costs = _core.Builder(self._native), costs or {}
        is_keyed = hasattr(supplies, "items")
        if any(not is_keyed or node not in supplies for node in costs):
            raise InputError("each node with a cost needs a supply in the same call, by its key")
        if is_keyed:
            for node, bounds in supplies.items():
                _refuse_zones(self._native, [self._naming.name(node)])
                builder.supply(self._naming.name(node), _pair(bounds), costs.get(node))
        else:
            builder.supplies(column(supplies))
        return self._finish(builder)

    def with_node_capacities(self, capacities: Mapping[Any, Amount]) -> Self:
        """Limit all that passes through some nodes."""

        def limited(native: _core.Network) -> _core.Builder:
            builder = _core.Builder(native)
            for node, capacity in capacities.items():
                builder.node_capacity(self._naming.name(node), capacity)
            return builder

        return self._finish_both(limited)

    def with_costs(self, costs: Mapping[Any, Any]) -> Self:
        """Give arcs or ports a cost for each unit.

        A cost is a number, `(cost, back_cost)`, `{"points": [(x, y), ...]}` or
        `{"quadratic": a, "linear": b, "constant": c}`. An arc that is named by its ends takes its
        cost in the order written.
        """

        def priced(native: _core.Network) -> _core.Builder:
            builder = _core.Builder(native)
            for arc, cost in costs.items():
                position, is_reversed = native.find_arc(self._naming.arc(arc))
                builder.cost(position, cost, is_reversed)
            return builder

        return self._finish_both(priced)

    def _finish_both(self, change: Callable[[_core.Network], _core.Builder]) -> Self:
        """Make a change to links, which a network with zones holds twice."""
        changed, links = self._finish(change(self._native)), self._native.open()
        if links is None:
            return changed
        return self._of(changed._native.with_open(change(links).build()), changed._naming)

    def with_bounds(self, bounds: Mapping[Any, tuple[Amount, Amount]]) -> Self:
        """Change the `(lower, upper)` of arcs or ports, as the command's `--set` does."""
        edits = [f"{self._naming.arc(arc)}={low!s}:{high!s}" for arc, (low, high) in bounds.items()]
        naming = self._naming.given(end for ends in bounds.values() for end in ends)
        return self._of(self._native.edited(edits, []), naming)

    def without(self, *arcs: Arc) -> Self:
        """Close arcs or ports. They keep their positions."""
        return self._of(self._native.edited([], list(map(self._naming.arc, arcs))), self._naming)

    @property
    def nodes(self) -> list[Node]:
        """The nodes, in order."""
        return list(map(self._naming.node, self._native.nodes()))

    @property
    def arcs(self) -> list[Record]:
        """Each arc and port in order: its `name`, `from`, `to` and `bounds`."""

        def row(name: str | None, ends: list[str | None], bounds: list[Any]) -> Record:
            tail, head = (None if end is None else self._naming.node(end) for end in ends)
            return {"name": name, "from": tail, "to": head, "bounds": Range(*bounds)}

        return [row(*arc) for arc in self._native.arcs(self._naming.has_floats)]

    @property
    def ports(self) -> dict[str, str]:
        """Each port's direction, by its name."""
        return dict(self._native.ports())

    def _described(self) -> tuple[dict[Node, Record], list[Record]]:
        """Each node and each arc, with all that it carries."""
        of_arcs, of_nodes = self._native.details(self._naming.has_floats)
        arcs = [{**arc, **rest, **arc} for arc, rest in zip(self.arcs, of_arcs, strict=True)]
        return dict(zip(self.nodes, of_nodes, strict=True)), arcs

    def to_pandas(self, *, exact: bool = False) -> pd.DataFrame:
        """A row for each arc and port, with its costs and fields, as `from_pandas` takes it.

        Fractions become floats unless `exact`.
        """
        table = frame(self._described()[1], exact)
        return table.rename(columns={"bounds_min": "lower", "bounds_max": "upper"})

    def to_networkx(self) -> nx.DiGraph[Any]:
        """A directed graph that `from_networkx` takes back. It is a multigraph only if it must be.

        A two-way arc is its edge, with a negative `lower`, and a reverse edge for NetworkX's own
        functions. Ports are listed in `graph.graph`.
        """
        return _graphs.to_networkx(*self._described())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the network in the format of the file's extension, as `convert` does."""
        warn(self._native.write(path))

    def __repr__(self) -> str:
        (nodes, arcs), ports = self._native.size(), len(self.ports)
        return f"<Network: {nodes} nodes, {arcs - ports} arcs, {ports} ports>"


def _refuse_zones(network: _core.Network | None, names: list[str]) -> None:
    if network is not None and network.has_zones():
        for name in filter(network.is_zone, names):
            raise InputError(f"{name} is a zone, whose links are closed: give its port to `read`")
