"""The values that an integer term may still have, after comparisons with constants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from immutables import Map

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.terms import Term


class Domain(NamedTuple):
    """From `low` to `high`, where `None` is no bound, without the holes. Neither bound lies in a hole."""

    low: int | None = None
    high: int | None = None
    holes: Map[int, int] = Map()
    """Runs of excluded values, no two of them adjacent: each end of a run with its other end."""

    @property
    def empty(self) -> bool:
        return self.low is not None and self.high is not None and self.low > self.high

    def within(self, low: int | None, high: int | None) -> Domain:
        low = max((each for each in (low, self.low) if each is not None), default=None)
        high = min((each for each in (high, self.high) if each is not None), default=None)
        for first, last in self.holes.items() if (low, high) != self[:2] else ():
            if low is not None and first <= low <= last:
                low = last + 1
            if high is not None and first <= high <= last:
                high = first - 1
        return Domain(low, high, self.holes)

    def without(self, value: int) -> Domain:
        """The value must not be in a hole already."""
        holes = self.holes
        first, last = holes.get(value - 1, value), holes.get(value + 1, value)
        for inner in (value - 1, value + 1):
            holes = holes.delete(inner) if inner in holes else holes
        low = last + 1 if value == self.low else self.low
        high = first - 1 if value == self.high else self.high
        return Domain(low, high, holes.set(first, last).set(last, first))

    def facts(self, term: Term) -> Iterator[Term]:
        if self.low is not None:
            yield t.at_most(t.number(self.low), term)
        if self.high is not None:
            yield t.at_most(term, t.number(self.high))
        for first, last in sorted(self.holes.items()):
            if first <= last:
                yield t.disjunction(t.less(term, t.number(first)), t.less(t.number(last), term))


ANY = Domain()
