"""The verifier's answer, and what the debugger asks of it afterwards."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gvdebug.calculus import Goal, History, Node, Source, Span, Verdict, Violation
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.verifier.declarations import Verifier
from gvdebug.languages.vl.verifier.findings import Findings, Obligation, Outcome, Point
from gvdebug.languages.vl.verifier.monitor import mismatch, point_of
from gvdebug.languages.vl.verifier.notation import formula_of
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.text.display import shorten

if TYPE_CHECKING:
    from gvdebug.languages.vl.verifier.derivations import Derivations

# The kinds of goal that each premise of the dynamic semantics stands for. A judgement stands for all within it.
_PREMISES = {
    "non-null": ("non-null", "permission"),
    "permission": ("permission",),
    "separation": ("separation", "overlap"),
    "divisor": ("divisor",),
    "comparison": ("comparison",),
    "type": ("type",),
}


def verify(source: Source, tree: s.Tree) -> VlVerdict:
    verifier = Verifier(source)
    verifier.ok_program(tree)
    return VlVerdict(source, tree, verifier.findings, verifier.explorer.oracle.solver)


class VlVerdict(Verdict):
    def __init__(self, source: Source, tree: s.Tree, findings: Findings, solver: str) -> None:
        worst: dict[tuple[Span, str], Outcome] = {}
        for obligation, outcome in findings.outcomes.items():
            key = obligation.site.span, obligation.text
            worst[key] = max(outcome, worst.get(key, outcome))
        goals = [Goal(*key, each is Outcome.PROVED) for key, each in worst.items() if each is not Outcome.REJECTED]
        super().__init__(findings.diagnostics.values(), goals, solver)
        self._source = source
        self._tree = tree
        self._findings = findings
        self._checks = {goal.site.point for goal, each in findings.outcomes.items() if each is Outcome.ASSUMED}

    def is_check(self, state: State) -> bool:
        """Whether the next step checks a goal that was left to run time, on this path or another."""
        return point_of(state) in self._checks

    def proved(self, step: Span, premise: Span, name: str) -> bool | None:
        kinds, goals = _PREMISES.get(name), self._by_step.get(step.start, [])
        outcomes = [
            self._findings.outcomes[goal]
            for goal in goals
            if (not kinds or goal.kind in kinds) and _stands_for(premise, goal, exactly=bool(kinds))
        ]
        if not outcomes:
            return None
        if max(outcomes) is not Outcome.PROVED:
            return False
        # An instance that was assumed may be of the predicate that is folded, and then has premises in the same place.
        folded = any(isinstance(goal.site.point.owner, s.Fold) for goal in goals[:1])
        unsure = (goal.kind == "instance" and self._findings.outcomes[goal] is not Outcome.PROVED for goal in goals)
        return None if folded and any(unsure) else True

    @cached_property
    def _by_step(self) -> dict[int, list[Obligation]]:
        steps = defaultdict(list)
        for goal in self._findings.outcomes:
            steps[goal.site.step.start].append(goal)
        return steps

    def derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._derivations.at(line, history.state_at(history.position) if history else None)

    @cached_property
    def _derivations(self) -> Derivations:
        from gvdebug.languages.vl.verifier.derivations import Derivations

        return Derivations(self._source, self._tree, self._findings)

    def check_holds(self, state: State) -> None:
        """Raise `Violation` unless the top frame is in one of the static states of its point.

        Nothing is claimed of a program that was rejected.
        """
        if self._findings.errors:
            return
        point: Point = point_of(state)
        paths, reasons = self._findings.before.get(point, ()), []
        for path in paths:
            if (reason := mismatch(self._oracle, path, state)) is None:
                return
            reasons.append(reason)
        if not paths:
            raise Violation("φ holds", "the run is where the verifier found that no path leads")
        formula = shorten(str(formula_of(self._oracle, paths[0])), 200)
        others = ", and no other path fits" if len(paths) > 1 else ""
        raise Violation("φ holds", f"the static state is `{formula}`, but {reasons[0]}{others}")

    @cached_property
    def _oracle(self) -> Oracle:
        return Oracle()


def _stands_for(premise: Span, goal: Obligation, exactly: bool) -> bool:
    """The separation of a whole clause bears on each conjunct in it that names a permission."""
    span = goal.premise
    if goal.kind == "overlap":
        return exactly and span.start <= premise.start and premise.end <= span.end
    if exactly:
        return (span.start, span.end) == (premise.start, premise.end)
    return premise.start <= span.start and span.end <= premise.end
