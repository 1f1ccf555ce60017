"""Opens results that were pickled as plain JSON, whose fields had no types but their keys."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from portflow._naming import NodeName, Range

_NODES = {"from", "to", "node", "nodes", "full_nodes", "island", "supply"}
_TEXTS = {"name", "port", "ports", "part", "parts", "group", "reason"}
_BY_NODE = {"supplies", "prices"}
_BY_PORT = {"witness", "input_witness", "output_witness"}
_SPELT_NUMBER = re.compile(r"-?(inf|\d+/\d+)")


def typed(value: Any, key: str = "") -> Any:
    """A parsed field as the library now gives it."""
    if isinstance(value, str):
        if key in _NODES:
            return NodeName(value)
        if key in _TEXTS or not _SPELT_NUMBER.fullmatch(value):
            return value
        return float(value) if value.endswith("inf") else Fraction(value)
    if isinstance(value, list):
        return [typed(item, key) for item in value]
    if not isinstance(value, dict):
        return value
    if key in _BY_NODE:
        return {NodeName(name): typed(item) for name, item in value.items()}
    if key in _BY_PORT and not isinstance(value.get("nodes"), list):
        return {name: typed(item) for name, item in value.items()}
    fields = {name: typed(item, name) for name, item in value.items()}
    return Range(**fields) if fields.keys() == {"min", "max"} else fields
