"""The proof tree of a big-step calculus, which grows as a machine builds it node by node.

A state keeps only the open path, and for each open node the ends and results of its finished premises.
What lies below a finished node is found again, when the user unfolds it, by one seek.
"""

from abc import abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from gvdebug.engine.outline import Mark, Node, spine
from gvdebug.engine.protocol import History, Program, State
from gvdebug.text.source import Span


class Finished(NamedTuple):
    """A node that the step at position `start` opened and the step at `end - 1` concluded."""

    rule: str
    text: str
    """The judgement with its result."""
    span: Span | None
    start: int
    end: int
    leaf: bool = False
    """Whether there is nothing below it to unfold."""


class Open(NamedTuple):
    rule: str
    text: str
    span: Span | None
    start: int
    premises: Sequence[Finished | Node]
    """Those that are finished, and side conditions as plain nodes."""


class BigStepProgram(Program[State]):
    """A program whose states count their steps, so that they can say where each node started and ended."""

    @abstractmethod
    def open_nodes(self, state: State) -> Iterator[Open]:
        """The open path, innermost first. It starts with the node that the next step opens or takes up."""

    @abstractmethod
    def premises(self, node: Finished, history: History[State]) -> Sequence[Finished | Node]:
        """All that lies directly below a finished node, read off the state at `node.end - 1`, say."""

    @abstractmethod
    def conclusion(self, state: State) -> Finished:
        """The root, in a state where the run is over."""

    def derivation(self, state: State, step: Node | None, history: History[State]) -> Node | None:
        if step is None:
            root = self._node(self.conclusion(state), history)
            root.folded = False
            return root
        mark = Mark.FAILS if step.mark is Mark.FAILS else Mark.OPEN
        levels = (
            Node(
                level.text,
                level.rule,
                mark,
                level.span,
                [self._node(premise, history) for premise in level.premises],
                key=_key(level),
                position=level.start,
            )
            for level in self.open_nodes(state)
        )
        current = next(levels)
        current.rule, current.note = step.rule, "next step"
        current.below = [*current.children, *step.children]
        return spine(current, levels)

    def _node(self, node: Finished | Node, history: History[State]) -> Node:
        if isinstance(node, Node):
            return node

        def below() -> Sequence[Node]:
            return [self._node(premise, history) for premise in self.premises(node, history)]

        return Node(
            node.text,
            node.rule,
            Mark.HOLDS,
            node.span,
            () if node.leaf else below,
            key=("finished", _key(node)),
            folded=True,
            position=node.start,
        )


def _key(node: Open | Finished) -> Hashable:
    return node.start, node.span
