"""Which goals of the verifier each premise of a step stands for."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping

from gvdebug.calculus import Span
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier.findings import Obligation, Outcome

# The kinds of goal behind each side condition. A permission implies that its receiver is not null.
_KINDS = {
    "non-null": ("non-null", "permission"),
    "permission": ("permission",),
    "separation": ("separation",),
    "divisor": ("divisor",),
    "comparison": ("comparison",),
    "type": ("type",),
}


class StepGoals:
    """The goals of one step, which may be thousands, by their place in the source."""

    def __init__(self, outcomes: Mapping[Obligation, Outcome]) -> None:
        self._outcomes = outcomes
        self._goals = sorted((each for each in outcomes if each.kind != "overlap"), key=lambda each: each.premise.start)
        self._overlaps = {each.premise for each in outcomes if each.kind == "overlap"}
        # An instance that `fold` assumed may be of the same predicate, and then has premises in the same places.
        self._ambiguous = any(
            goal.kind == "instance" and outcome is not Outcome.PROVED and isinstance(goal.site.point.owner, s.Fold)
            for goal, outcome in outcomes.items()
        )

    def proved(self, premise: Span, name: str) -> bool | None:
        """A judgement stands for all the goals within it. One that was rejected is neither proved nor left."""
        if name == "separation" and any(each.start <= premise.start < each.end for each in self._overlaps):
            return False
        goals = list(self._within(premise))
        if kinds := _KINDS.get(name):
            goals = [each for each in goals if each.kind in kinds and each.premise[:2] == premise[:2]]
        worst = max((self._outcomes[each] for each in goals), default=None)
        if worst is Outcome.ASSUMED:
            return False
        return True if worst is Outcome.PROVED and not self._ambiguous else None

    def _within(self, span: Span) -> Iterator[Obligation]:
        first, last = (bisect_left(self._goals, at, key=lambda each: each.premise.start) for at in span[:2])
        return (each for each in self._goals[first:last] if each.premise.end <= span.end)
