"""A `.vl` program as the engine sees it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, cast

from gvdebug.calculus import Cell, Frame, History, Move, Node, Program, Ref, Slot, Source, Span, Verdict
from gvdebug.languages.vl import machine, views
from gvdebug.languages.vl.linking import Code
from gvdebug.languages.vl.parser import parse
from gvdebug.languages.vl.permissions import Locations
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.statics import resolve
from gvdebug.languages.vl.syntax import TEMPORARY, Tree
from gvdebug.toolkit.variables import look_up

if TYPE_CHECKING:
    from gvdebug.languages.vl.invariant import Invariant
    from gvdebug.languages.vl.verifier import VlVerdict


def load(source: Source) -> VlProgram:
    return VlProgram(source, resolve(source, parse(source)))


class VlProgram(Program[State]):
    rules = machine.STEP_RULES

    def __init__(self, source: Source, tree: Tree) -> None:
        code = Code(source, tree)
        super().__init__(source, code.start)
        self.tree = tree
        self.lines = code.lines
        self.methods = ["main", *(method.title for method in tree.methods)]
        # A pane asks `accessible` about many cells of one frame, which may lie deep in the stack.
        self._last_asked: tuple[State, int, Locations] | None = None

    step = staticmethod(machine.step)

    def span(self, state: State) -> Span | None:
        return state.point.span

    def depth(self, state: State) -> int:
        return state.stack.depth

    def rule(self, state: State) -> str:
        return state.point.rule

    def is_check(self, state: State) -> bool:
        return self._verification.is_check(state)

    def check_invariant(self, state: State, previous: State | None) -> None:
        self._invariant.check(state, previous)
        if self.verdict.accepted:
            self._verification.check_holds(state)

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        return look_up(frame, name)

    def objects(self, state: State) -> Sequence[Any]:
        return views.objects(state)

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return views.fields(state, value)

    def label(self, state: State, cell: Cell) -> str:
        return "a temporary" if cell[1] == TEMPORARY else super().label(state, cell)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.vl import permissions_pane

        return permissions_pane.rows(state, moves)

    def holdings(self, state: State) -> Iterable[tuple[Cell, str]]:
        from gvdebug.languages.vl import permissions_pane

        return permissions_pane.holdings(state)

    def permission_for(self, state: State, slot: Slot) -> Cell | None:
        return slot.cell if isinstance(slot.cell[0], Ref) else None

    def accessible(self, state: State, depth: int, cell: Cell) -> bool:
        asked = self._last_asked
        if not (asked and asked[0] is state and asked[1] == depth):
            frame = next(islice(state.frames(), state.stack.depth - depth, None))
            asked = self._last_asked = state, depth, state.locations(frame.held)
        return not isinstance(cell[0], Ref) or cell in asked[2]

    def check(self) -> Verdict:
        from gvdebug.languages.vl.verifier import verify

        return verify(self.source, self.tree)

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._verification.derivation(line, history)

    @property
    def _verification(self) -> VlVerdict:
        return cast("VlVerdict", self.verdict)

    @cached_property
    def _invariant(self) -> Invariant:
        from gvdebug.languages.vl.invariant import Invariant

        return Invariant(self.tree)
