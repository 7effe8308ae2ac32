"""The facts of a path, indexed so that a question about a few symbols costs little however much is known.

n chunks of one field would need n² facts `r ≠ r'` or `r = r' → v = v'`. They are kept as one `Pairs` a chunk, and
a pair is spelt out only once r and r' are *linked*: joined by a chain of equalities that some fact could make
true. This loses nothing, since references that are not linked can always be given different objects.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from math import prod
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import Chain, items
from gvdebug.languages.vl.verifier.domains import ANY, Domain
from gvdebug.languages.vl.verifier.terms import NULL, TRUE, Sort, Term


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


class Branch(NamedTuple):
    """What one of two merged paths had come to know since they parted."""

    forks: tuple[Fork, ...] = ()
    facts: tuple[Term, ...] = ()


class Fork(NamedTuple):
    """Two paths were merged: one on which `test` holds and one on which it does not."""

    test: Term
    then: Branch
    otherwise: Branch
    paths: int
    symbols: tuple[Term, ...]
    """Those of its tests, at any depth."""

    @staticmethod
    def of(test: Term, then: Branch, otherwise: Branch) -> Fork:
        paths = prod(each.paths for each in then.forks) + prod(each.paths for each in otherwise.forks)
        symbols = chain(t.symbols(test), *[each.symbols for each in then.forks + otherwise.forks])
        return Fork(test, then, otherwise, paths, tuple(dict.fromkeys(symbols)))


def tests_of(forks: Iterable[Fork]) -> list[Term]:
    """At any depth."""
    pending, tests = list(forks), {}
    while pending:
        fork = pending.pop()
        tests[fork.test] = fork
        pending += fork.then.forks + fork.otherwise.forks
    return list(tests)


Entry: TypeAlias = Term | Pairs | Fork


class Witness(NamedTuple):
    """Constants for symbols, which make the oldest `covered` facts true whatever the other symbols are."""

    values: Map[Term, Term] = Map()
    covered: int = 0


class Facts:
    """Immutable, but for `doubtful` and `witness`. Each is made from its `parent` by one `entry`, or by none."""

    def __init__(self, parent: Facts | None = None, entry: Entry | None = None) -> None:
        self.parent = parent
        self.entry = entry
        self.depth: int = parent.depth + 1 if parent else 0
        self.absurd: bool = parent.absurd if parent else False
        self.doubtful: Chain[Term] | None = parent.doubtful if parent else None
        """The facts that may contradict the rest. The oracle clears it when it has found that they do not."""
        self.stated: Chain[Term] | None = parent.stated if parent else None
        """The facts that did not follow at a glance from those before them."""
        self.witness: Witness = parent.witness if parent else Witness()
        self.known: Map[Term, bool] = parent.known if parent else Map()
        self.domains: Map[Term, Domain] = parent.domains if parent else Map()
        """All that is known of how an integer term compares with constants."""
        self.hints: Map[Term, Domain] = parent.hints if parent else Map()
        """Bounds that follow from the facts, but that the solver could find only by trying every merged path."""
        self.about: Map[Term, Chain[Term]] = parent.about if parent else Map()
        """The facts that mention each symbol. An integer term among them stands for its domain."""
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
            facts._consider(tests_of([entry]))
        return facts

    def learning(self, consequence: Term) -> Facts:
        """With something that was proved, so that it need not be proved again."""
        facts = Facts(self)
        facts._absorb([consequence])
        facts.doubtful = self.doubtful
        return facts

    def hinting(self, term: Term, bounds: Domain) -> Facts:
        base, k = t.offset(term)
        known = self.domain(base)
        tighter = known.within(*bounds.shifted(-k)[:2])
        if tighter[:2] == known[:2]:
            return self
        facts = Facts(self)
        facts.hints = self.hints.set(base, tighter)
        return facts

    def considering(self, *terms: Term) -> Facts:
        """With all the pairs spelt out that could bear on these terms."""
        facts = Facts(self)
        facts._consider(terms)
        return facts

    def entries(self) -> Iterator[Entry]:
        """The newest first."""
        facts: Facts | None = self
        while facts:
            if facts.entry:
                yield facts.entry
            facts = facts.parent

    def outer_forks(self) -> list[Fork]:
        """The oldest first."""
        return [entry for entry in self.entries() if isinstance(entry, Fork)][::-1]

    @property
    def size(self) -> int:
        return self.stated.length if self.stated else 0

    def spelt_out(self, subject: Term) -> Iterable[Term]:
        """The facts that an item of `about` stands for."""
        return self.domains[subject].facts(subject) if subject.sort is Sort.INT else (subject,)

    def adopt(self, other: Facts, shared: int) -> None:
        """Take the witness of other facts, whose oldest `shared` ones are the oldest of these too."""
        self.witness = Witness(other.witness.values, min(other.witness.covered, shared))

    # What can be told at a glance

    def truth(self, term: Term, depth: int = 3) -> bool | None:
        atom, affirmed = t.literal(term)
        value = bool(atom.value) if atom.op == "const" else self.known.get(atom)
        if value is None and atom.op == "and" and depth:
            parts = [self.truth(each, depth - 1) for each in atom.args]
            value = False if False in parts else None if None in parts else True
        elif value is None and _compares_integers(atom):
            value = self._compare(atom)
        return None if value is None else value == affirmed

    def _compare(self, atom: Term) -> bool | None:
        (low, high), (least, most) = self.limits(atom.args[0]), self.limits(atom.args[1])
        if low is not None and most is not None and low > most:
            return False
        if high is None or least is None or high > least:
            return None
        if atom.op == "≤" or high < least:
            return atom.op == "≤"
        return True if low == high == most else None

    def domain(self, term: Term) -> Domain:
        domain = self.domains.get(term) or (Domain(*term.range) if term.range else ANY)
        return domain.within(*hint[:2]) if (hint := self.hints.get(term)) else domain

    def limits(self, term: Term) -> tuple[int | None, int | None]:
        base, k = t.offset(term)
        return self.domain(base).shifted(k)[:2]

    def aliases(self, term: Term) -> list[Term]:
        """The term, and the references that a fact says it is."""
        return [term, *(r for r in self.linked.get(term, ()) if r is not term and self.truth(t.equal(r, term)))]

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

    def _consider(self, terms: Iterable[Term]) -> None:
        doubtful = self.doubtful
        for term in terms:
            self._absorb(self._link_within(term, None)[1])
        self.doubtful = doubtful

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
            self.stated = Chain(fact, self.stated)
            if not self._harmless(fact):
                self.doubtful = Chain(fact, self.doubtful)
            symbols, consequences = self._link_within(fact, True)
            pending += consequences
            if _compares_integers(atom) and atom.args[1].op == "const":
                self._narrow(atom, affirmed)
                continue
            self._index(fact, symbols)
            if _compares_integers(atom):
                self._propagate(atom, affirmed)

    def _narrow(self, atom: Term, affirmed: bool) -> None:
        term, k = atom.args[0], atom.args[1].value
        domain = self.domain(term)
        if atom.op == "≤":
            domain = domain.within(None, k) if affirmed else domain.within(k + 1, None)
        else:
            domain = domain.within(k, k) if affirmed else domain.without(k)
        self._restrict(term, domain)

    def _propagate(self, atom: Term, affirmed: bool) -> None:
        """From `a ≤ b + k` and the like, each side learns the other's bounds."""
        a, (b, k) = atom.args[0], t.offset(atom.args[1])
        for one, other, gap, below in ((a, b, k, affirmed), (b, a, -k, not affirmed)):
            if atom.op == "=" and affirmed:
                low, high = self.limits(t.shift(other, gap))
            elif atom.op == "≤":
                low, high = self.limits(t.shift(other, gap + (0 if affirmed else -1 if below else 1)))
                low, high = (None, high) if below else (low, None)
            else:
                return
            if low is not None or high is not None:
                self._restrict(one, self.domain(one).within(low, high))

    def _restrict(self, term: Term, domain: Domain) -> None:
        if term not in self.domains:
            self._index(term, t.symbols(term))
        self.domains = self.domains.set(term, domain)
        self.absurd |= domain.empty

    def _index(self, subject: Term, symbols: Iterable[Term]) -> None:
        for symbol in symbols:
            self.about = self.about.set(symbol, Chain(subject, self.about.get(symbol)))
            if symbol is not t.literal(subject)[0]:
                self.tangled = self.tangled.set(symbol, None)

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


def _compares_integers(atom: Term) -> bool:
    return atom.op in ("≤", "=") and atom.args[0].sort is Sort.INT


def _bounds_a_symbol(atom: Term) -> bool:
    return _compares_integers(atom) and atom.args[0].op == "symbol" and atom.args[1].op == "const"
