"""A `.rot` program, as the engine sees it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gvdebug.calculus import BigStepProgram, Finished, Frame, History, Move, Node, Observer, Open, Slot, Source, Span
from gvdebug.languages.rot import machine, views
from gvdebug.languages.rot.machine import RULES
from gvdebug.languages.rot.notation import show
from gvdebug.languages.rot.parser import parse
from gvdebug.languages.rot.state import State, initial
from gvdebug.languages.rot.statics import Typed, Unit, type_check
from gvdebug.languages.rot.syntax import FieldSelection, FieldUpdate, MethodInvocation

if TYPE_CHECKING:
    from gvdebug.languages.rot.judgements import Judgements
    from gvdebug.languages.rot.verification import Verification


def load(source: Source) -> RotProgram:
    """Raises `Rejected` for an error of syntax, in a declaration or of types. The solver is not asked."""
    return RotProgram(source, type_check(parse(source)))


class RotProgram(BigStepProgram[State]):
    def __init__(self, source: Source, typed: Typed) -> None:
        super().__init__(source, initial(typed.units[0]))
        self._typed = typed
        self.methods = {unit.name for unit in typed.units}
        self.lines = typed.lines

    def step(self, state: State, observer: Observer | None = None) -> State | None:
        control = state[0]
        return RULES[type(control)](control, state, observer)

    def span(self, state: State) -> Span | None:
        return state.control.span

    def depth(self, state: State) -> int:
        return state.call.depth

    def rule(self, state: State) -> str:
        return machine.rule_name(state.control)

    def is_check(self, state: State) -> bool:
        control = state.control
        if isinstance(control, Unit):
            return machine.is_checked(control)
        return type(control) in (FieldSelection, FieldUpdate, MethodInvocation)

    def check_invariant(self, state: State, previous: State | None) -> None:
        from gvdebug.languages.rot.invariant import check_invariant

        check_invariant(self._typed.E, state, previous)

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        if depth == state.call.depth:
            return views.variable(state, depth, name)
        return super().variable(state, frame, depth, name)

    def result(self, state: State) -> str:
        return show(state.r)

    def objects(self, state: State) -> Sequence[Any]:
        return views.objects(state)

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return views.fields(state, value)

    def show(self, state: State, value: Any) -> str:
        return show(value)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.rot.pending import pending_specifications

        return pending_specifications(state)

    def open_nodes(self, state: State) -> Iterator[Open]:
        from gvdebug.languages.rot.derivation import open_nodes

        return open_nodes(self.source, state)

    def premises(self, node: Finished, history: History[State]) -> Sequence[Finished | Node]:
        from gvdebug.languages.rot.derivation import premises

        return premises(self, node, history)

    def conclusion(self, state: State) -> Finished:
        from gvdebug.languages.rot.derivation import conclusion

        return conclusion(state)

    def check(self) -> Verification:
        return self._verification

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._judgements.on(line)

    @cached_property
    def _verification(self) -> Verification:
        from gvdebug.languages.rot.verification import Verification

        return Verification(self._typed)

    @cached_property
    def _judgements(self) -> Judgements:
        from gvdebug.languages.rot.judgements import Judgements

        return Judgements(self.source, self._typed, self._verification.outcomes)
