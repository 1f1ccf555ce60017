"""Nodes and numbers as the user gave them, and as the library spells them."""

from __future__ import annotations

import json
import math
import numbers
import re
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

Record: TypeAlias = dict[str, Any]


class Range(NamedTuple):
    """The least and the greatest that something can be."""

    min: Number
    max: Number


# What the fields of the command's JSON hold. Any other string that spells a number is one.
_NODES = {"from", "to", "node", "nodes", "full_nodes", "island", "supply"}
_TEXTS = {"name", "port", "ports", "part", "parts", "group", "reason"}
_BY_NODE = {"supplies", "prices"}
_BY_PORT = {"witness", "input_witness", "output_witness"}
_SPELT_NUMBER = re.compile(r"-?(inf|\d+/\d+)")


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

    def members(self, nodes: object) -> list[Any]:
        """One node or several, as a list. A tuple is one node if the network has it."""
        is_one = isinstance(nodes, tuple | frozenset) and nodes in self._names
        if is_one or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            return [nodes]
        return list(nodes)

    def names(self, nodes: object) -> list[str]:
        return [self.name(node) for node in self.members(nodes)]

    def values(self, at: Mapping[Any, Amount] | None) -> list[tuple[str, Amount]]:
        """The values of ports. A port that is named after a node also answers to the node."""
        return [] if at is None else [(self.name(port), value) for port, value in at.items()]

    def given(self, values: Iterable[object]) -> Naming:
        """The same, after these numbers went in too."""
        if self.has_floats or not any(map(is_float, values)):
            return self
        return replace(self, has_floats=True)

    def parse(self, text: str | bytes) -> Any:
        """JSON, with exact decimals."""
        return json.loads(text, parse_float=self._number)

    def _number(self, text: str) -> Number:
        if text.endswith("inf"):
            return float(text)
        exact = Fraction(text)
        if exact.denominator == 1:
            return exact.numerator
        return float(exact) if self.has_floats else exact

    def record(self, fields: Record) -> Record:
        """A parsed object in the user's terms. The command's `line` is a `row` here."""
        return {"row" if key == "line" else key: self.field(key, it) for key, it in fields.items()}

    def field(self, key: str, value: Any) -> Any:
        """A parsed field in the user's terms."""
        if isinstance(value, str):
            if key in _NODES:
                return self.node(value)
            is_number = key not in _TEXTS and _SPELT_NUMBER.fullmatch(value)
            return self._number(value) if is_number else value
        if isinstance(value, list):
            return [self.field(key, item) for item in value]
        if not isinstance(value, dict):
            return value
        if key in _BY_NODE:
            return {self.node(name): self.field("", it) for name, it in value.items()}
        if key in _BY_PORT and not isinstance(value.get("nodes"), list):
            return {name: self.field("", it) for name, it in value.items()}
        fields = self.record(value)
        return Range(**fields) if fields.keys() == {"min", "max"} else fields
