"""The facts of a path, indexed so that a question about a few symbols costs little however much is known.

n chunks of one field would need n² facts `r ≠ r'` or `r = r' → v = v'`. They are kept as one `Pairs` a chunk, and
a pair is spelt out only once r and r' are *linked*: joined by a chain of equalities that some fact could make
true. This loses nothing, since references that are not linked can always be given different objects.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import Chain, items
from gvdebug.languages.vl.verifier.terms import NULL, TRUE, Sort, Term

Bounds: TypeAlias = tuple[int | None, int | None]


class Pairs(NamedTuple):
    """Under `guard`, for each r' ↦ v' of `others`: `receiver ≠ r'`, or with a value, `receiver = r' → value = v'`."""

    receiver: Term
    others: Map[Term, Term]
    value: Term | None = None
    dormant: bool = False
    """The value is a fresh symbol, so nothing follows from the pairs until a fact mentions it."""
    guard: Term = TRUE

    def fact(self, other: Term) -> Term:
        same = t.conjunction(self.guard, t.equal(self.receiver, other))
        return t.implication(same, t.equal(self.value, self.others[other])) if self.value else t.negation(same)


class Fork(NamedTuple):
    """Two paths were merged: one on which `test` holds and one on which it does not, each with its own forks."""

    test: Term
    then: tuple[Fork, ...]
    otherwise: tuple[Fork, ...]
    paths: int
    symbols: tuple[Term, ...]
    """Those of its tests, at any depth."""


Entry: TypeAlias = Term | Pairs | Fork


class Facts:
    """Immutable, but for `doubtful`. Each is made from its `parent` by one `entry`, or by none if nothing is new."""

    __slots__ = (
        *("about", "absurd", "bounds", "depth", "dormant", "doubtful", "entry"),
        *("forks", "known", "linked", "pairs", "parent", "tangled"),
    )

    def __init__(self, parent: Facts | None = None, entry: Entry | None = None) -> None:
        self.parent = parent
        self.entry = entry
        self.depth: int = parent.depth + 1 if parent else 0
        self.absurd: bool = parent.absurd if parent else False
        self.doubtful: Chain[Term] | None = parent.doubtful if parent else None
        """The facts that may contradict the rest. The oracle clears it when it has found that they do not."""
        self.known: Map[Term, bool] = parent.known if parent else Map()
        self.bounds: Map[Term, Bounds] = parent.bounds if parent else Map()
        """Neither end is a value that the term is known to differ from."""
        self.about: Map[Term, Chain[Term]] = parent.about if parent else Map()
        """The facts that mention each symbol."""
        self.tangled: Map[Term, None] = parent.tangled if parent else Map()
        """The symbols of which more is said than how they compare with constants."""
        self.linked: Map[Term, tuple[Term, ...]] = parent.linked if parent else Map()
        """For a reference that may be known to equal another, or null: all that it is linked with, itself too."""
        self.pairs: Map[Term, Chain[Pairs]] = parent.pairs if parent else Map()
        self.dormant: Map[Term, Chain[Pairs]] = parent.dormant if parent else Map()
        self.forks: Map[Term, Chain[Fork]] = parent.forks if parent else Map()

    def adding(self, entry: Entry) -> Facts:
        if isinstance(entry, Term):
            if self.truth(entry):
                return self
            facts = Facts(self, entry)
            facts._absorb([entry])
        elif isinstance(entry, Pairs):
            if self._subsumes(entry):
                return self
            facts = Facts(self, entry)
            if entry.dormant and entry.value and entry.value not in self.about:
                facts.dormant = self.dormant.set(entry.value, Chain(entry, self.dormant.get(entry.value)))
            else:
                facts._absorb(facts._activate(entry))
        else:
            facts = Facts(self, entry)
            for symbol in entry.symbols:
                facts.forks = facts.forks.set(symbol, Chain(entry, facts.forks.get(symbol)))
        return facts

    def learning(self, consequence: Term) -> Facts:
        """With something that was proved, so that it need not be proved again."""
        facts = Facts(self)
        facts._absorb([consequence])
        facts.doubtful = self.doubtful
        return facts

    def considering(self, *terms: Term) -> Facts:
        """With all the pairs spelt out that could bear on these terms."""
        facts = Facts(self)
        for term in terms:
            facts._absorb(facts._link_within(term, None)[1])
        facts.doubtful = self.doubtful
        return facts

    def entries(self) -> Iterator[Entry]:
        """The newest first."""
        facts: Facts | None = self
        while facts:
            if facts.entry:
                yield facts.entry
            facts = facts.parent

    # What can be told at a glance

    def truth(self, term: Term, depth: int = 3) -> bool | None:
        atom, affirmed = t.literal(term)
        value = bool(atom.value) if atom.op == "const" else self.known.get(atom)
        if value is None and atom.op == "and" and depth:
            parts = [self.truth(each, depth - 1) for each in atom.args]
            value = False if False in parts else None if None in parts else True
        elif value is None and atom.op in ("≤", "=") and atom.args[0].sort is Sort.INT:
            value = self._compare(atom)
        return None if value is None else value == affirmed

    def _compare(self, atom: Term) -> bool | None:
        (low, high), (least, most) = self.limits(atom.args[0]), self.limits(atom.args[1])
        if low is not None and most is not None and low > most:
            return False
        if high is None or least is None or high > least:
            return None
        return True if atom.op == "≤" else False if high < least else (low == most) or None

    def limits(self, term: Term) -> Bounds:
        base, k = t.offset(term)
        low, high = self.bounds.get(base) or base.range or (None, None)
        return None if low is None else low + k, None if high is None else high + k

    def apart(self, a: Term, b: Term) -> bool:
        """Whether the two were receivers of separate permissions."""
        return any(
            pairs.value is None and pairs.guard is TRUE and other in pairs.others
            for one, other in ((a, b), (b, a))
            for pairs in items(self.pairs.get(one))
        )

    def _subsumes(self, pairs: Pairs) -> bool:
        return len(pairs.others) <= 8 and all(self.apart(pairs.receiver, other) for other in pairs.others)

    def _harmless(self, fact: Term) -> bool:
        """Whether a fact that `truth` leaves open is plainly consistent with the rest."""
        atom, affirmed = t.literal(fact)
        if atom.op == "symbol" or _bounds_a_symbol(atom):
            return (atom.args[0] if atom.args else atom) not in self.tangled
        if atom.op not in ("≤", "="):
            return False
        for one, other in (atom.args, atom.args[::-1]):
            one = t.offset(one)[0]
            if one.op == "symbol" and one.sort is Sort.REF and not affirmed and one not in self.linked:
                return other.op != "ite"
            if one.op == "symbol" and one not in self.about and one not in t.symbols(other):
                return True
        return False

    # Indexing a new fact. These change `self`, which nobody else has seen yet.

    def _absorb(self, pending: list[Term]) -> None:
        while pending:
            fact = pending.pop()
            truth = self.truth(fact)
            if truth is not None:
                self.absurd |= not truth
                continue
            atom, affirmed = t.literal(fact)
            self.known = self.known.set(atom, affirmed)
            if fact.op == "and":
                pending += reversed(fact.args)
                continue
            if not self._harmless(fact):
                self.doubtful = Chain(fact, self.doubtful)
            if atom.op in ("≤", "=") and atom.args[1].op == "const" and atom.args[1].sort is Sort.INT:
                self._narrow(atom, affirmed)
            symbols, consequences = self._link_within(fact, True)
            pending += consequences
            for symbol in symbols:
                self.about = self.about.set(symbol, Chain(fact, self.about.get(symbol)))
                if symbol is not atom and not _bounds_a_symbol(atom):
                    self.tangled = self.tangled.set(symbol, None)

    def _narrow(self, atom: Term, affirmed: bool) -> None:
        term, k = atom.args[0], atom.args[1].value
        low, high = self.limits(term)
        if atom.op == "≤":
            low, high = (low, k) if affirmed else (k + 1, high)
        elif affirmed:
            low = high = k
        while low is not None and self.known.get(t.equal(term, t.number(low))) is False:
            low += 1
        while high is not None and self.known.get(t.equal(term, t.number(high))) is False:
            high -= 1
        self.bounds = self.bounds.set(term, (low, high))
        self.absurd |= low is not None and high is not None and low > high

    def _link_within(self, root: Term, sign: bool | None) -> tuple[Iterable[Term], list[Term]]:
        """Link what a term may equate. Gives its symbols, and the pairs that now matter. No sign means both."""
        symbols: dict[Term, None] = {}
        consequences: list[Term] = []
        pending, seen = [(root, sign)], set()
        while pending:
            visit = term, sign = pending.pop()
            if visit in seen:
                continue
            seen.add(visit)
            if term.op == "symbol":
                symbols[term] = None
                if waiting := self.dormant.get(term):
                    self.dormant = self.dormant.delete(term)
                    for pairs in items(waiting):
                        consequences += self._activate(pairs)
            elif term.op == "ite" and term.sort is Sort.REF:
                consequences += self._link(term, term.args[1]) + self._link(term, term.args[2])
            elif sign is not False and t.compares_references(term):
                consequences += self._link(*term.args)
            inner = sign if term.op == "and" else not sign if term.op == "not" and sign is not None else None
            pending += [(each, inner) for each in term.args]
        return symbols, consequences

    def _link(self, a: Term, b: Term) -> list[Term]:
        """Null joins nothing, since no receiver is null."""
        left = self.linked.get(a, (a,))
        right = () if b is NULL else self.linked.get(b, (b,))
        if left is right:
            return []
        if right or a not in self.linked:
            self.linked = self.linked.update(dict.fromkeys(both := left + right, both))
        return [
            pairs.fact(other)
            for ones, others in ((left, right), (right, left))
            for one in ones
            for pairs in items(self.pairs.get(one))
            for other in others
            if other in pairs.others
        ]

    def _activate(self, pairs: Pairs) -> list[Term]:
        r = pairs.receiver
        self.pairs = self.pairs.set(r, Chain(pairs, self.pairs.get(r)))
        return [pairs.fact(other) for other in self.linked.get(r, (r,)) if other in pairs.others]


def _bounds_a_symbol(atom: Term) -> bool:
    if atom.op not in ("≤", "="):
        return False
    return atom.args[0].op == "symbol" and atom.args[0].sort is Sort.INT and atom.args[1].op == "const"
