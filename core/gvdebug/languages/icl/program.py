"""Core Ironclad as the engine sees it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from gvdebug.calculus import Cell, Frame, History, Move, Node, Observer, Program, Rejected, Slot, Source, Span
from gvdebug.languages.icl import judgements, machine, statics, views
from gvdebug.languages.icl.linking import STEP_RULES, Linker
from gvdebug.languages.icl.notation import show_location, show_value
from gvdebug.languages.icl.parser import parse
from gvdebug.languages.icl.reporting import Opening
from gvdebug.languages.icl.state import REDEX, State, height, initial
from gvdebug.languages.icl.store import Location
from gvdebug.toolkit.variables import look_up


def load(source: Source) -> "IclProgram":
    tree = parse(source)
    checked = statics.check(tree)
    if not checked.has_meaning:
        raise Rejected(checked.diagnostics)
    return IclProgram(source, checked, Linker(tree, checked))


class IclProgram(Program[State]):
    rules = STEP_RULES

    def __init__(self, source: Source, checked: statics.Checked, linked: Linker) -> None:
        super().__init__(source, initial(linked.main))
        self._checked = checked
        self.diagnostics = checked.diagnostics
        self.methods = {"main", *(method.name for C in linked.Δ.values() for method in C.methods.values())}
        self.lines = linked.lines

    def step(self, state: State, observer: Observer | None = None) -> State | None:
        return state[REDEX].rule(state, observer)

    def span(self, state: State) -> Span | None:
        return state[REDEX].span

    def depth(self, state: State) -> int:
        return height(state)

    def rule(self, state: State) -> str:
        return Opening(state).rule

    def is_check(self, state: State) -> bool:
        return machine.could_fail(state)

    def check_invariant(self, state: State, previous: State | None) -> None:
        from gvdebug.languages.icl import invariant

        invariant.check(state, previous, self._checked.types, accepted=not self.diagnostics)

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        return look_up(frame, name)

    def objects(self, state: State) -> Sequence[Location]:
        return views.objects(state)

    def fields(self, state: State, value: Location | None) -> Sequence[Slot]:
        return views.fields(state, value)

    def field(self, state: State, value: Location | None, name: str) -> Slot | None:
        return views.field(state, value, name)

    def referent(self, state: State, value: Location | None) -> Hashable:
        return value

    def show(self, state: State, value: Any) -> str:
        match value:
            case _, _, _:
                return show_location(value)
            case str(), _:
                return show_value(value)
        return super().show(state, value)

    def label(self, state: State, cell: Cell) -> str:
        return views.label(cell)

    def derivation(self, state: State, step: Node | None, history: History[State]) -> Node | None:
        from gvdebug.languages.icl.derivation import derivation

        return step and derivation(state, step)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.icl import permissions_pane

        return permissions_pane.rows(state)

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return judgements.at_line(self._checked.judgement, self.source, line)
