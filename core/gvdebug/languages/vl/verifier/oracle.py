"""Whether facts are satisfiable and goals provable. The solver sees only the facts that a question touches."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import Chain, items
from gvdebug.languages.vl.verifier.facts import Facts, Witness
from gvdebug.languages.vl.verifier.hulls import hull
from gvdebug.languages.vl.verifier.terms import Term
from gvdebug.languages.vl.verifier.witnesses import mend

if TYPE_CHECKING:
    from gvdebug.languages.vl.verifier.smt import Smt

# A proof mostly needs only the nearest few facts, so those are tried first.
_NEAR = 24
# The parts of the solver's time for an attempt that has another behind it, and for one that has no cases to try.
_GLANCE = 0.01
_HULL = 0.2
# Z3 is slow to find values for products of variables, and a path is kept whether it finds some or gives up.
_NONLINEAR = 0.05
# The monitor asks about new values for as long as a run lasts, so answers and translations are dropped now and then.
_MAX_REMEMBERED = 50_000


class Oracle:
    """What the solver cannot decide is not provable, and is satisfiable. One thread may use it."""

    def __init__(self) -> None:
        self.doubt = ""
        """Why the last question went undecided, if it did."""
        self._answers: dict[frozenset[Term], bool | None] = {}
        self._undecided: dict[tuple[frozenset[Term], float], str] = {}

    @cached_property
    def smt(self) -> Smt:
        from gvdebug.languages.vl.verifier.smt import Smt

        return Smt()

    def satisfiable(self, facts: Facts, *, likely: bool = True) -> bool:
        """`likely` is false where the caller hopes for a contradiction, as a proof does."""
        self.doubt = ""
        if facts.absurd or (facts.doubtful and not self._settle(facts, likely)):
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
        contrary = facts.adding(t.negation(goal))
        proved = not self.satisfiable(contrary, likely=False)
        facts.adopt(contrary, facts.size)
        return proved

    def evident(self, facts: Facts, goal: Term) -> bool:
        """Whether the nearest facts prove a goal at once. It is for goals that nothing but speed depends on."""
        if (truth := facts.truth(goal)) is not None:
            return truth
        contrary = facts.adding(t.negation(goal))
        doubtful = list(items(contrary.doubtful))
        near = [*doubtful, *islice(connected(contrary, doubtful), _NEAR)]
        return contrary.absurd or (bool(doubtful) and self._glance(near) is False)

    def model(self, facts: Facts, terms: Sequence[Term]) -> list[int] | None:
        """Values that the terms can have together. References that are not linked may be equal by accident."""
        facts = facts.considering(*terms)
        if facts.forks and mend(facts, self._solve):
            constants = t.substituted(terms, lambda x: facts.witness.values.get(x) or t.of_sort(x.sort, 0))
            if all(each.op == "const" for each in constants):
                return [each.value for each in constants]
        with self.smt.assuming(connected(facts, terms)):
            return self.smt.values(terms) if self.smt.satisfiable() else None

    def _settle(self, facts: Facts, likely: bool) -> bool:
        """The nearest facts may show a contradiction, and a witness that there is none. Only then are all read."""
        doubtful = list(items(facts.doubtful))
        related = connected(facts, doubtful)
        near = [*doubtful, *islice(related, _NEAR)]
        further = list(islice(related, 1))
        if further or not all(each.linear for each in near):
            if likely and mend(facts, self._solve):
                return True
            if self._glance(near) is False:
                return False
            if not likely and mend(facts, self._solve):
                return True
        question = [*near, *further, *related]
        return self._decide(facts, question, _NONLINEAR if likely and not all(each.linear for each in question) else 1)

    def _solve(self, question: Sequence[Term]) -> dict[Term, Term] | None:
        with self.smt.assuming(question):
            return self.smt.constants(question) if self.smt.satisfiable(patience=_GLANCE) else None

    def _glance(self, question: list[Term]) -> bool | None:
        key = frozenset(question)
        if key not in self._answers:
            self._remember(key, self._ask(question, _GLANCE))
        return self._answers[key]

    def _decide(self, facts: Facts, question: list[Term], patience: float) -> bool:
        key = frozenset(question)
        if (answer := self._answers.get(key)) is not None:
            return answer
        if (key, patience) in self._undecided:
            self.doubt = self._undecided[key, patience]
            return True
        witnessed = facts if len(question) > _NEAR else None
        if facts.forks:
            answer = self._ask(question, _GLANCE, witnessed)
            if answer is None and self._ask(hull(facts.outer_forks(), question), min(patience, _HULL)) is False:
                return False
        if answer is None:
            answer = self._ask(question, patience, witnessed)
        if answer is None:
            self.doubt = self._undecided[key, patience] = self.smt.why_unknown
        elif len(key) <= 4 * _NEAR:
            self._remember(key, answer)
        return answer is not False

    def _ask(self, question: list[Term], patience: float, witnessed: Facts | None = None) -> bool | None:
        """A model goes into the witness of `witnessed`. The question must hold all that they say of its symbols."""
        with self.smt.assuming(dict.fromkeys(question)):
            answer = self.smt.satisfiable(patience=patience)
            if answer and witnessed:
                values, covered = witnessed.witness
                witnessed.witness = Witness(values.update(self.smt.constants(question)), covered)
        return answer

    def _remember(self, key: frozenset[Term], answer: bool | None) -> None:
        if len(self._answers) > _MAX_REMEMBERED:
            self._answers.clear()
            del self.smt
        self._answers[key] = answer


def connected(facts: Facts, roots: Iterable[Term]) -> Iterator[Term]:
    """The facts that share a symbol with a root or with one another, the nearest first.

    The other facts are satisfiable and speak of other symbols, so they cannot change an answer.
    """
    seen: set[Term] = set()
    given: set[Term] = set()
    queue: deque[Chain[Term] | None] = deque()

    def visit(root: Term) -> Iterator[Term]:
        for term in t.subterms(root, seen):
            if term.op == "symbol":
                queue.append(facts.about.get(term))
            elif hint := facts.hints.get(term):
                yield from hint.facts(term)

    for root in roots:
        yield from visit(root)
    while queue:
        if chain := queue.popleft():
            if chain.first not in given:
                given.add(chain.first)
                yield from facts.spelt_out(chain.first)
                yield from visit(chain.first)
            queue.append(chain.rest)
