"""A `.rot` program, as the engine sees it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gvdebug.calculus import BigStepProgram, Finished, Frame, History, Move, Node, Observer, Open, Slot, Source, Span
from gvdebug.languages.rot import machine, views
from gvdebug.languages.rot.machine import RULES
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.parser import parse
from gvdebug.languages.rot.state import State, initial
from gvdebug.languages.rot.statics import Typed, type_check
from gvdebug.toolkit.variables import look_up

if TYPE_CHECKING:
    from gvdebug.languages.rot.judgements import StaticDerivations
    from gvdebug.languages.rot.verdict import RotVerdict


def load(source: Source) -> RotProgram:
    """Raises `Rejected` for an error of syntax, in a declaration or of types. The solver is not asked."""
    return RotProgram(source, type_check(parse(source)))


class RotProgram(BigStepProgram[State]):
    rules = machine.STEP_RULES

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
        return machine.could_fail(state)

    def check_invariant(self, state: State, previous: State | None) -> None:
        from gvdebug.languages.rot import invariant

        invariant.check(self._typed.E, state, previous)

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        return look_up(frame, name)

    def result(self, state: State) -> str:
        return show_value(state.r)

    def objects(self, state: State) -> Sequence[Any]:
        return views.objects(state)

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return views.fields(state, value)

    def show(self, state: State, value: Any) -> str:
        return show_value(value)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.rot import permissions_pane

        return permissions_pane.rows(state)

    def open_nodes(self, state: State) -> Iterator[Open]:
        from gvdebug.languages.rot.derivation import open_nodes

        return open_nodes(self.source, state)

    def premises(self, node: Finished, history: History[State]) -> Sequence[Finished | Node]:
        from gvdebug.languages.rot.derivation import premises

        return premises(self, node, history)

    def conclusion(self, state: State) -> Finished:
        from gvdebug.languages.rot.derivation import conclusion

        return conclusion(state)

    def check(self) -> RotVerdict:
        return self._verdict

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._static_derivations.at(line)

    @cached_property
    def _verdict(self) -> RotVerdict:
        from gvdebug.languages.rot.verdict import RotVerdict

        return RotVerdict(self._typed)

    @cached_property
    def _static_derivations(self) -> StaticDerivations:
        from gvdebug.languages.rot.judgements import StaticDerivations

        return StaticDerivations(self.source, self._typed, self._verdict.outcomes)
