"""The verifier's answer, and what the debugger asks of it afterwards."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gvdebug.calculus import Goal, History, Node, Source, Span, Verdict
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.verifier.declarations import Verifier
from gvdebug.languages.vl.verifier.findings import Findings, Obligation, Outcome
from gvdebug.languages.vl.verifier.monitor import Monitor, point_of
from gvdebug.languages.vl.verifier.premises import StepGoals

if TYPE_CHECKING:
    from gvdebug.languages.vl.verifier.derivations import Derivations


def verify(source: Source, tree: s.Tree) -> VlVerdict:
    verifier = Verifier(source)
    verifier.ok_program(tree)
    return VlVerdict(source, tree, verifier.findings)


class VlVerdict(Verdict):
    def __init__(self, source: Source, tree: s.Tree, findings: Findings) -> None:
        worst: dict[tuple[Span, str], Outcome] = {}
        for obligation, outcome in findings.outcomes.items():
            key = obligation.site.span, obligation.text
            worst[key] = max(outcome, worst.get(key, outcome))
        goals = [Goal(*key, each is Outcome.PROVED) for key, each in worst.items() if each is not Outcome.REJECTED]
        super().__init__(findings.diagnostics.values(), goals)
        self._source = source
        self._tree = tree
        self._findings = findings
        self._checks = {goal.site.point for goal, each in findings.outcomes.items() if each is Outcome.ASSUMED}

    def is_check(self, state: State) -> bool:
        """Whether the next step checks a goal that was left to run time, on this path or another."""
        return point_of(state) in self._checks

    def proved(self, step: Span, premise: Span, name: str) -> bool | None:
        """The step's own rule gets no answer: its premises, some of which stand in a contract, each have theirs."""
        goals = self._by_step.get(step.start)
        return goals.proved(premise, name) if goals and not name.startswith("ES") else None

    @cached_property
    def _by_step(self) -> dict[int, StepGoals]:
        steps: dict[int, dict[Obligation, Outcome]] = defaultdict(dict)
        for goal, outcome in self._findings.outcomes.items():
            steps[goal.site.step.start][goal] = outcome
        return {start: StepGoals(outcomes) for start, outcomes in steps.items()}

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
        if not self._findings.errors:
            self._monitor.check(state)

    @cached_property
    def _monitor(self) -> Monitor:
        return Monitor(self._findings)
