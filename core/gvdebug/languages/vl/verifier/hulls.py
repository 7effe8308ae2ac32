"""A question about merged paths, weakened to one that has no cases to try.

After n merged `if`s a sum has 2ⁿ cases, and a goal about it mostly holds for a reason that is the same in all. So
each side of a fork gets its *share* of a term: the term on that side, and 0 on the other. A linear fact of one side
is true of the shares on both, since `a ≤ b + 2` becomes `0 ≤ 0` where the side is not taken. These facts describe the
convex hull of the two sides, as in Egon Balas's disjunctive programming.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.facts import Branch, Fork
from gvdebug.languages.vl.verifier.terms import ZERO, Sort, Term

# A share costs in proportion to its depth, and a chain of `else if`s has few paths anyway.
_MAX_DEPTH = 8
# Each fork may need a share of every summand before it. Past this many the solver would not be done in time.
_MAX_SHARES = 20_000


def hull(forks: Iterable[Fork], question: Sequence[Term]) -> list[Term]:
    """Facts that are satisfiable if the question is on one of the forks' paths."""
    seen: set[Term] = set()
    for fact in question:
        t.symbols(fact, seen)
    found = _Hull()
    whole = _Side(found, None, t.number(1))
    whole.divide([fork for fork in forks if t.literal(fork.test)[0] in seen], (), _MAX_DEPTH)
    whole.know(question)
    return found.facts


class _Hull:
    def __init__(self) -> None:
        self.facts: list[Term] = []
        self.shares = 0


class _Side:
    """The paths that take some turns. `one` is the share of 1."""

    def __init__(self, found: _Hull, parent: _Side | None, one: Term) -> None:
        self._found = found
        self._parent = parent
        self._one = one
        self._shares: dict[Term, Term] = {}
        self._sides: dict[Term, _Side] = {}
        """The sides of the forks within, by what holds on them."""
        self._deeper: dict[Term, list[_Side]] = {}
        """For the test of a fork further in, the sides that lead to it."""
        self._other: _Side | None = None

    def divide(self, forks: Sequence[Fork], known: Sequence[Term], depth: int) -> None:
        """`known` holds on this side, and so on each side within it."""
        for fork in forks if depth else ():
            for turn, branch in ((fork.test, fork.then), (t.negation(fork.test), fork.otherwise)):
                if self._found.shares < _MAX_SHARES:
                    side, facts = self._side(turn), [*known, turn, *branch.facts]
                    side.divide(branch.forks, facts, depth - 1)
                    side.divide(list(_alternatives(branch.facts)), facts, min(depth - 1, 1))
                    side.know(facts)
                    for test in (*side._sides, *side._deeper):
                        self._deeper.setdefault(test, []).append(side)

    def _side(self, turn: Term) -> _Side:
        if turn not in self._sides:
            one = t.fresh(Sort.INT)
            self._found.facts += t.at_most(ZERO, one), t.at_most(one, self._one)
            side, other = _Side(self._found, self, one), _Side(self._found, self, t.minus(self._one, one))
            side._other, other._other = other, side
            self._sides[turn], self._sides[t.negation(turn)] = side, other
        return self._sides[turn]

    def know(self, facts: Iterable[Term]) -> None:
        for fact in facts:
            atom, affirmed = t.literal(fact)
            if fact.op == "and":
                self.know(fact.args)
            elif atom.op == "≤":
                a, b = atom.args if affirmed else (t.shift(atom.args[1], 1), atom.args[0])
                self._found.facts.append(t.at_most(self._share(a), self._share(b)))
            elif atom.op == "=" and atom.args[0].sort is Sort.INT and (affirmed or not self._parent):
                same = t.equal(self._share(atom.args[0]), self._share(atom.args[1]))
                self._found.facts.append(same if affirmed else t.negation(same))

    def _share(self, term: Term) -> Term:
        if term not in self._shares:
            self._found.shares += 1
            self._shares[term] = self._linear(term) or self._opaque(term)
        return self._shares[term]

    def _linear(self, term: Term) -> Term | None:
        base, k = t.offset(term)
        if k or base is ZERO:
            amount = t.times(t.number(k), self._one)
            return amount if base is ZERO else t.plus(self._share(base), amount)
        if term.op in ("+", "-"):
            return (t.plus if term.op == "+" else t.minus)(self._share(term.args[0]), self._share(term.args[1]))
        if term.op == "*":
            factor, other = term.args if term.args[0].op == "const" else term.args[::-1]
            return t.times(factor, self._share(other)) if factor.op == "const" else None
        return None

    def _opaque(self, term: Term) -> Term:
        """The shares of a fork's two sides add up to that of the side around them."""
        if self._parent and self._other and term in self._other._shares:
            share = t.minus(self._parent._share(term), self._other._shares[term])
        else:
            share = t.fresh(Sort.INT)
        facts, self._shares[term] = self._found.facts, share
        if term.op == "ite" and term.args[0] in self._sides:
            test, a, b = term.args
            then, otherwise = self._sides[test], self._sides[t.negation(test)]
            facts.append(t.equal(share, t.plus(then._share(a), otherwise._share(b))))
        elif term.op == "ite" and term.args[0] in self._deeper:
            for side in self._deeper[term.args[0]]:
                assert side._other
                facts.append(t.equal(share, t.plus(side._share(term), side._other._share(term))))
        elif term.range:
            low, high = (self._share(t.number(each)) for each in term.range)
            facts += t.at_most(low, share), t.at_most(share, high)
        return share


def _alternatives(facts: Iterable[Term]) -> Iterator[Fork]:
    """`a || b` is a fork too."""
    for fact in facts:
        atom, affirmed = t.literal(fact)
        if atom.op == "and" and not affirmed and len(atom.args) == 2:
            yield Fork.of(atom.args[0], Branch(facts=(t.negation(atom.args[1]),)), Branch())
