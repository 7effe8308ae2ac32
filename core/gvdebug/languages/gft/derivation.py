"""The derivation of a step: its rule, under a congruence for each layer of the evaluation context."""

from collections.abc import Iterator

from gvdebug.calculus import Mark, Node, spine
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.notation import beginning, bind, operation, substituted
from gvdebug.languages.gft.state import State, activations

_CONTEXT_WIDTH = 40


def under_congruences(state: State, step: Node) -> Node:
    return spine(step, _congruences(state, step.mark))


def _congruences(state: State, mark: Mark) -> Iterator[Node]:
    """A let-congr or a merge-congr for each layer of the evaluation context, from the inside out."""
    for frame in activations(state):
        e, name = frame.at.into, substituted(frame.env)
        while isinstance(e, il.Let | il.Merge):
            if isinstance(e, il.Let):
                rule, text = "let-congr", f"{bind(e, '□')} {beginning(e.body, name, _CONTEXT_WIDTH)}"
            else:
                rule, text = "merge-congr", f"{operation(e, name)}(□)"
            yield Node(text, rule, mark, e.span, key=(frame.depth, e.span))
            e = e.into
