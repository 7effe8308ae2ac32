"""The big-step tree, read off the open instances of a state."""

from collections.abc import Callable, Iterator, Sequence

from gvdebug.calculus import Finished, History, Node, Open
from gvdebug.languages.jrw.machine import rule_name
from gvdebug.languages.jrw.notation import show_value
from gvdebug.languages.jrw.reporting import PENDING
from gvdebug.languages.jrw.state import Instance, State
from gvdebug.languages.jrw.syntax import Call, If, New, Null, Skip
from gvdebug.toolkit.sequences import linked


def open_nodes(s: State) -> Iterator[Open]:
    for K in linked(s.K, "parent"):
        if K.parent:
            yield Open(rule_name(K.term, K.values), f"{K.term} ⇓ ?", K.term.span, K.start, finished_premises(K))


def finished_premises(K: Instance) -> list[Finished]:
    """A premise starts one step after the end of the one before it, or after the start of their conclusion."""
    premises = []
    trail = K.trail
    for v in reversed(K.values):
        assert trail is not None
        t, values, end, trail = trail
        start = (trail.end if trail else K.start) + 1
        text = f"{t} ⇓ {show_value(v)}"
        premises.append(Finished(rule_name(t, values), text, t.span, start, end, isinstance(t, Null | Skip)))
    return premises[::-1]


def below(node: Finished, history: History[State], report: Callable[[State], Node]) -> Sequence[Finished | Node]:
    """The premises of a finished node, with its side conditions where they were tested. Costs one or two seeks."""

    def conditions(s: State) -> list[Node]:
        return [each for each in report(s).children if each.name != PENDING]

    last = history.state_at(node.end - 1)
    premises = finished_premises(last.K)
    if not isinstance(last.K.term, Call | New | If):
        return [*premises, *conditions(last)]
    *operands, body = premises
    return [*operands, *conditions(history.state_at(body.start - 1)), body, *conditions(last)]
