"""A `.jrw` program as the engine sees it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

from gvdebug.calculus import (
    BigStepProgram,
    Cell,
    Choice,
    Finished,
    Frame,
    History,
    Lazy,
    Move,
    Node,
    Observer,
    Open,
    Ref,
    Report,
    Slot,
    Source,
    Span,
    Verdict,
)
from gvdebug.languages.jrw import derivation, machine, views
from gvdebug.languages.jrw.classes import ClassTable
from gvdebug.languages.jrw.declarations import class_table
from gvdebug.languages.jrw.parser import parse
from gvdebug.languages.jrw.rewriting import Code
from gvdebug.languages.jrw.state import State, cell_label, initial, is_final
from gvdebug.languages.jrw.syntax import Rewriting, Unit
from gvdebug.toolkit.variables import look_up

if TYPE_CHECKING:
    from gvdebug.languages.jrw.statics import Typing


def load(source: Source) -> JrwProgram:
    """Only a syntax error or a malformed class table is refused: an ill-typed program runs until it is stuck."""
    unit = parse(source)
    Δ = class_table(unit)
    return JrwProgram(source, unit, Δ, cache(partial(_typing, unit, Δ)), None)


def _typing(unit: Unit, Δ: ClassTable) -> Typing:
    from gvdebug.languages.jrw.statics import Typing

    return Typing(unit, Δ)


class JrwProgram(BigStepProgram[State]):
    """`typing` is that of the text, which a program shares with its rewritings."""

    rules = machine.STEP_RULES

    def __init__(
        self, source: Source, unit: Unit, Δ: ClassTable, typing: Callable[[], Typing], applied: Rewriting | None
    ) -> None:
        self._unit, self._typing, self._applied = unit, typing, applied
        self._code = Code(unit, Δ, applied)
        super().__init__(source, initial(self._code.main))
        self.methods = {method.title for C in Δ.values() for method in (C.constructor, *C.declared)} | {"main"}
        self.choices = Lazy(len(unit.rewritings), self._choice)

    @cached_property
    def lines(self) -> set[int]:  # type: ignore[override]
        return self._code.lines()

    def _choice(self, index: int) -> Choice:
        rewriting = self._unit.rewritings[index]
        return Choice(rewriting.original.span, str(rewriting.choice))

    def rewritten(self, choice: int) -> JrwProgram:
        return JrwProgram(self.source, self._unit, self._code.Δ, self._typing, self._unit.rewritings[choice - 1])

    def step(self, state: State, observer: Observer | None = None) -> State | None:
        return machine.step(self._code, state, observer)

    def span(self, state: State) -> Span | None:
        K = state.K
        return None if K.parent is None else K.term.span

    def depth(self, state: State) -> int:
        return state.frame.depth

    def rule(self, state: State) -> str:
        return machine.rule_name(state.K.term, state.K.values)

    def is_check(self, state: State) -> bool:
        return machine.could_fail(state)

    def check_invariant(self, state: State, previous: State | None) -> None:
        from gvdebug.languages.jrw import invariant

        invariant.check(self._code, state, previous, self._typing().least_type, self._well_typed)

    @cached_property
    def _well_typed(self) -> bool:
        return self.verdict.accepted

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        return look_up(frame, name)

    def result(self, state: State) -> str | None:
        return self.show(state, state.K.values[0]) if is_final(state) else None

    def objects(self, state: State) -> Sequence[Ref]:
        return views.objects(state.H)

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return views.fields(state.H, value) if isinstance(value, Ref) else ()

    def field(self, state: State, value: Any, name: str) -> Slot | None:
        return views.field(state.H, value, name) if isinstance(value, Ref) else None

    def label(self, state: State, cell: Cell) -> str:
        return cell_label(cell)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.jrw import permissions_pane

        return permissions_pane.rows(state, self._unit.rewritings, self._applied, self._typing().choice_type)

    def open_nodes(self, state: State) -> Iterator[Open]:
        return derivation.open_nodes(state)

    def premises(self, node: Finished, history: History[State]) -> Sequence[Finished | Node]:
        return derivation.below(node, history, lambda state: Report(self, state).derivation())

    def conclusion(self, state: State) -> Finished:
        return derivation.finished_premises(state.K)[0]

    def check(self) -> Verdict:
        return Verdict(self._typing().diagnostics())

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._typing().derivations(line)
