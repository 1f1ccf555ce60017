"""Which parts come from which network, so that a composition is known to be that network's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID, uuid4


@dataclass(frozen=True)
class Lineage:
    """Two parts with equal lineages have equal typings. Each new one is like no other."""

    key: UUID = field(default_factory=uuid4)
    """Names a network, or one split of the `whole`."""
    whole: Lineage | None = None
    held: frozenset[int] = frozenset()
    """Which of the `count` parts of that split it is made of."""
    count: int = 0

    def split(self, count: int) -> list[Lineage]:
        key = uuid4()
        return [self._holding(key, frozenset([part]), count) for part in range(count)]

    def _holding(self, key: UUID, held: frozenset[int], count: int) -> Lineage:
        return self if len(held) == count else Lineage(key, self, held, count)

    @classmethod
    def composed(cls, parts: Sequence[Lineage]) -> Lineage:
        """Of parts whose ports are bound by their names alone."""
        held = frozenset().union(*(part.held for part in parts))
        are_siblings = len({part.key for part in parts}) == 1
        if not are_siblings or len(held) != sum(len(part.held) for part in parts):
            return cls()
        first = parts[0]
        return cls() if first.whole is None else first.whole._holding(first.key, held, first.count)
