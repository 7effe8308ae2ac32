"""The values that an integer term may still have, after comparisons with constants."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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

    def shifted(self, by: int) -> Domain:
        """Its bounds, moved."""
        return Domain(None if self.low is None else self.low + by, None if self.high is None else self.high + by)

    def around(self, other: Domain) -> Domain:
        """The least interval that holds both."""
        low = None if self.low is None or other.low is None else min(self.low, other.low)
        return Domain(low, None if self.high is None or other.high is None else max(self.high, other.high))

    def facts(self, term: Term) -> Iterator[Term]:
        if self.low is not None:
            yield t.at_most(t.number(self.low), term)
        if self.high is not None:
            yield t.at_most(term, t.number(self.high))
        for first, last in sorted(self.holes.items()):
            if first <= last:
                yield t.disjunction(t.less(term, t.number(first)), t.less(t.number(last), term))


ANY = Domain()


def bounds(term: Term, domain: Callable[[Term], Domain], depth: int = 6) -> Domain:
    """An interval around a term, from the domains of the term and of its parts."""
    base, k = t.offset(term)
    found = Domain(*domain(base)[:2])
    if depth and base.op in _ARITHMETIC:
        a, b = (bounds(each, domain, depth - 1) for each in base.args)
        found = found.within(*_ARITHMETIC[base.op](a, b)[:2])
    return found.shifted(k)


def _sum(a: Domain, b: Domain) -> Domain:
    low = None if a.low is None or b.low is None else a.low + b.low
    return Domain(low, None if a.high is None or b.high is None else a.high + b.high)


def _difference(a: Domain, b: Domain) -> Domain:
    return _sum(a, Domain(b.high and -b.high, b.low and -b.low))


def _product(a: Domain, b: Domain) -> Domain:
    if a.low is None or b.low is None or a.low < 0 or b.low < 0:
        return ANY
    return Domain(a.low * b.low, None if a.high is None or b.high is None else a.high * b.high)


def _quotient(a: Domain, b: Domain) -> Domain:
    if a.low is None or b.low is None or a.low < 0 or b.low < 1:
        return ANY
    return Domain(a.low // b.high if b.high else 0, a.high and a.high // b.low)


def _remainder(a: Domain, b: Domain) -> Domain:
    if a.low is None or b.low is None or a.low < 0 or b.low < 1:
        return ANY
    return Domain(0, a.high).within(None, b.high and b.high - 1)


_ARITHMETIC = {
    "+": _sum,
    "-": _difference,
    "*": _product,
    "product": _product,
    "/": _quotient,
    "%": _remainder,
    "quotient": _quotient,
    "remainder": _remainder,
}
