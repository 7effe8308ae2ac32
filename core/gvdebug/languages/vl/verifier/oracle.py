"""Whether facts are satisfiable and goals provable. The solver sees only the facts that a question touches."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import items
from gvdebug.languages.vl.verifier.facts import Facts
from gvdebug.languages.vl.verifier.terms import Sort, Term

if TYPE_CHECKING:
    from gvdebug.languages.vl.verifier.smt import Smt

# A proof mostly needs only the nearest few facts, so those are tried first.
_NEAR = 24
# The monitor asks about new values for as long as a run lasts, so answers and translations are dropped now and then.
_MAX_REMEMBERED = 50_000


class Oracle:
    """What the solver cannot decide is not provable, and is satisfiable. One thread may use it."""

    def __init__(self) -> None:
        self.solver = ""
        """The solver's name, once it has been asked."""
        self.doubt = ""
        """Why the last question went undecided, if it did."""
        self._answers: dict[frozenset[Term], tuple[bool, str]] = {}

    @cached_property
    def smt(self) -> Smt:
        from gvdebug.languages.vl.verifier.smt import Smt

        self.solver = Smt.version
        return Smt()

    def satisfiable(self, facts: Facts) -> bool:
        self.doubt = ""
        if facts.absurd:
            return False
        if facts.doubtful:
            doubtful = list(items(facts.doubtful))
            related = connected(facts, doubtful)
            near = [*doubtful, *islice(related, _NEAR)]
            if not self._consistent(near) or ((far := list(related)) and not self._consistent(near + far)):
                return False
            facts.doubtful = None
        return True

    def provable(self, facts: Facts, goal: Term) -> bool:
        self.doubt = ""
        if (truth := facts.truth(goal)) is not None:
            return truth
        atom, affirmed = t.literal(goal)
        if t.compares_references(atom) and facts.apart(*atom.args):
            return not affirmed
        return not self.satisfiable(facts.adding(t.negation(goal)))

    def model(self, facts: Facts, terms: Sequence[Term]) -> list[int] | None:
        """Values that the terms can have together. References that are not linked may be equal by accident."""
        facts = facts.considering(*terms)
        with self.smt.assuming(connected(facts, terms)):
            return self.smt.values(terms) if self.smt.satisfiable() else None

    def _consistent(self, facts: list[Term]) -> bool:
        key = frozenset(facts)
        known = self._answers.get(key)
        if not known:
            with self.smt.assuming(dict.fromkeys(facts)):
                answer = self.smt.satisfiable()
                known = answer is not False, self.smt.why_unknown() if answer is None else ""
            if len(self._answers) > _MAX_REMEMBERED:
                self._answers.clear()
                del self.smt
            if len(key) <= 4 * _NEAR or answer is None:
                self._answers[key] = known
        consistent, self.doubt = known
        return consistent


def connected(facts: Facts, roots: Iterable[Term]) -> Iterator[Term]:
    """The facts that share a symbol with a root or with one another, the nearest first.

    The other facts are satisfiable and speak of other symbols, so they cannot change an answer.
    """
    seen: set[Term] = set()
    given: set[Term] = set()
    queue = deque(facts.about.get(symbol) for root in roots for symbol in t.symbols(root, seen))
    while queue:
        if chain := queue.popleft():
            if chain.first not in given:
                given.add(chain.first)
                if chain.first.sort is Sort.INT:
                    yield from facts.domains[chain.first].facts(chain.first)
                else:
                    yield chain.first
                queue.extend(facts.about.get(symbol) for symbol in t.symbols(chain.first, seen))
            queue.append(chain.rest)
