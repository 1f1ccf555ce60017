"""Nodes and numbers as the user gave them, and as the library spells them."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

Node: TypeAlias = Hashable

Number: TypeAlias = int | Fraction | float
"""An answer: an `int` if it is whole, and else a `Fraction`, or a `float` if floats went in."""

Amount: TypeAlias = SupportsFloat | str
"""An argument: any of Python's or NumPy's real numbers, or text such as `"1/3"`."""

Bounds: TypeAlias = Amount | tuple[Amount, Amount]

Arc: TypeAlias = int | str | tuple[Node, Node]
"""An arc by its position, its name or its ends."""

Arcs: TypeAlias = Arc | Iterable[Arc] | None

Record: TypeAlias = dict[str, Any]


class Range(NamedTuple):
    """The least and the greatest that something can be."""

    min: Number
    max: Number


class NodeName(str):
    """A node as the library spells it, in an answer that is not yet in the user's terms."""

    __slots__ = ()


class Fields(dict[str, Any]):
    """An answer as the library gives it: numbers are exact, and each node is a `NodeName`."""


def is_float(value: object) -> bool:
    """Whether this is a finite float. An infinity has no other spelling, so it does not count."""
    is_inexact = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    return is_inexact and math.isfinite(value)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Naming:
    """How a network's answers go back into its user's terms."""

    nodes: Mapping[str, Node] = field(default_factory=dict)
    """The nodes that are not their own names."""
    is_counted: bool = False
    """Whether the nodes are 0, 1 and so on."""
    has_floats: bool = False

    @classmethod
    def of(cls, nodes: list[Node]) -> tuple[Naming, list[str]]:
        """For distinct nodes, with a distinct name for each. A string is its own name."""
        taken = {node for node in nodes if isinstance(node, str)}
        others: dict[str, Node] = {}
        names = []
        for node in nodes:
            name = str(node)
            if not isinstance(node, str):
                while name in taken:
                    name += "'"
                taken.add(name)
                others[name] = node
            names.append(name)
        return cls(others), names

    @cached_property
    def _names(self) -> dict[Node, str]:
        return {node: name for name, node in self.nodes.items()}

    def name(self, node: Node) -> str:
        return self._names[node] if node in self._names else str(node)

    def node(self, name: str) -> Node:
        return int(name) if self.is_counted and name.isdecimal() else self.nodes.get(name, name)

    def arc(self, arc: object) -> str:
        """An arc as the library takes it, from its position, its name or its ends."""
        if isinstance(arc, tuple):
            return "->".join(map(self.name, arc))
        return arc if isinstance(arc, str) else f"#{arc}"

    def members(self, nodes: object) -> list[Any]:
        """One node or several, as a list. A tuple is one node if the network has it."""
        is_one = isinstance(nodes, tuple | frozenset) and nodes in self._names
        if is_one or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            return [nodes]
        return list(nodes)

    def names(self, nodes: object) -> list[str]:
        return [self.name(node) for node in self.members(nodes)]

    def given(self, values: Iterable[object]) -> Naming:
        """The same, after these numbers went in too."""
        if self.has_floats or not any(map(is_float, values)):
            return self
        return replace(self, has_floats=True)

    def own(self, value: Any) -> Any:
        """A field of an answer in the user's terms."""
        kind = type(value)
        if kind is NodeName:
            return self.node(str(value))
        if kind is Fraction:
            return rounded(value) if self.has_floats else value
        if kind is list:
            return [self.own(item) for item in value]
        if kind is Range:
            return Range(self.own(value.min), self.own(value.max))
        if not isinstance(value, dict):
            return value
        return {self.own(key): self.own(item) for key, item in value.items()}


def rounded(exact: Fraction) -> Number:
    """The nearest float, unless it is too large for one."""
    try:
        return float(exact)
    except OverflowError:
        return exact
