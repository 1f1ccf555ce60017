"""The types of the dicts within results. Each has the fields of the command's JSON."""

from __future__ import annotations

from typing import Any, TypeAlias, TypedDict

from portflow._naming import Node, Number

MaybeNone: TypeAlias = Any
"""In `T | MaybeNone`: it is `None` for some questions, but no caller is made to check for that."""


class Model(TypedDict):
    """Which model answered."""

    physics: bool
    left_out: list[str]


class Estimate(TypedDict):
    """An expected value, and its 95% interval."""

    mean: float
    low: float
    high: float


class _Cut(TypedDict):
    nodes: list[Node]
    arcs: list[int]


class Cut(_Cut, total=False):
    """One side of a cut, and the positions of the arcs that cross it."""

    full_nodes: list[Node]


ArcFlow = TypedDict("ArcFlow", {"name": str | None, "from": Node, "to": Node, "flow": Number})
"""An arc and its flow. The dangling end of a port is `None`."""


class _Shortfall(TypedDict):
    node: Node
    demand: Number
    unserved: Number


class Shortfall(_Shortfall, total=False):
    """A demand that goes short. It is a `port`'s, or a supply's, which may have a `name`."""

    port: str
    name: str


class Constraint(TypedDict):
    """A set of ports, its value in an assignment, and its type."""

    ports: list[str]
    value: Number
    min: Number
    max: Number
