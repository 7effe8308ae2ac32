"""The paper's derivation of a step: the axiom, under one congruence rule for each context around the redex."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gvdebug.calculus import Lazy, Mark, Node, spine
from gvdebug.languages.icl.notation import show_location
from gvdebug.languages.icl.reporting import Opening, plug
from gvdebug.languages.icl.state import CALLS, LEVEL, LOCATIONS, REDEX, State
from gvdebug.languages.icl.syntax import Method

# The redex's own frame and its caller's are spelled out. Those of older callers hardly change from step to step.
_OPEN_FRAMES = 2
# A longer subterm is left to the judgements below, which show it.
_SUBTERM_WIDTH = 36
_ELIDED = "⋯", "⋯′"


class _Judgement(NamedTuple):
    template: str
    before: str
    after: str


def derivation(state: State, axiom: Node) -> Node:
    """Takes time in the rows that are open, whatever the depth of the stack."""
    _, _, n, K, _, _ = state
    judgement = _axiom(Opening(state))
    folded = max(0, n - _OPEN_FRAMES)
    inner = spine(axiom, _congruences(state, range(n, folded, -1), judgement, axiom.mark))
    if not folded:
        return inner

    def caller(index: int) -> Node:
        def rules() -> Sequence[Node]:
            elided = _Judgement(judgement.template, *_ELIDED)
            rest = Node("⋮ continued below", mark=Mark.DIM, name="elided")
            return [spine(rest, _congruences(state, [level], elided, axiom.mark))]

        level = index + 1
        call, _ = K.at(level)
        return Node(f"in {call.body.name}, at level {level}", "", Mark.DIM, call.span, rules, key=level, folded=True)

    title = f"⋮ the {folded:,} outer frames" if folded > 1 else "⋮ the outer frame"
    callers = Node(title, mark=Mark.DIM, below=Lazy(folded, caller), name="elided", key="outer", folded=True)
    return Node("the innermost frames", mark=axiom.mark, below=[callers, inner], name="elided", key="window")


def _axiom(opening: Opening) -> _Judgement:
    result = opening.result
    after = result() if callable(result) else result if isinstance(result, str) else show_location(result)
    return _Judgement(opening.template, opening.redex(), after)


def _congruences(state: State, levels: Sequence[int], premise: _Judgement, mark: Mark) -> Iterator[Node]:
    """The judgements around `premise` in the frames at these levels, from the inside outwards."""
    template, before, after = premise
    for level in levels:
        redex, ls = (state[REDEX], state[LOCATIONS]) if level == state[LEVEL] else state[CALLS].at(level)
        context = redex.context
        while context:
            if max(len(before), len(after)) > _SUBTERM_WIDTH:
                before, after = _ELIDED
            before, after = plug(context, ls, before), plug(context, ls, after)
            n = level - 1 if isinstance(context.term, Method) else level
            yield Node(template.format(before, n, after), context.congruence, mark, context.span)
            context = context.outer
