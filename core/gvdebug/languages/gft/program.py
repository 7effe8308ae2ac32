"""An accepted `.gft` program, as the engine sees it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gvdebug.calculus import (
    UNSET,
    Cell,
    Frame,
    History,
    Listing,
    Move,
    Node,
    Observer,
    Program,
    Slot,
    Source,
    Span,
    Verdict,
)
from gvdebug.languages.gft import derivation, machine, views
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import PERMISSIONS
from gvdebug.languages.gft.internal_typing import Typings
from gvdebug.languages.gft.judgements import StaticDerivations
from gvdebug.languages.gft.machine import RULE_NAMES, RULES
from gvdebug.languages.gft.notation import show_value
from gvdebug.languages.gft.parser import parse
from gvdebug.languages.gft.state import CALL, RECEIVED, REDEX, STORE, ObjectRef, State, initial
from gvdebug.languages.gft.statics import Translation, translate
from gvdebug.toolkit.variables import look_up

if TYPE_CHECKING:
    from gvdebug.languages.gft.listing import Listings


def load(source: Source) -> GftProgram:
    """Raises `Rejected` for a program that is ill typed, since only a typing gives it a translation to run."""
    return GftProgram(source, translate(parse(source)))


class GftProgram(Program[State]):
    rules = machine.STEP_RULES

    def __init__(self, source: Source, translated: Translation) -> None:
        super().__init__(source, initial(translated.bodies[-1].term))
        self.translated = translated
        self.typings = Typings()
        self.methods = [body.name for body in translated.bodies]
        self.lines = {line for body in translated.bodies for line in body.lines}

    def step(self, state: State, observer: Observer | None = None) -> State | None:
        e = state[REDEX]
        return RULES[type(e)](e, state, observer)

    def span(self, state: State) -> Span | None:
        e = state[REDEX]
        return None if type(e) is il.End else e.span

    def depth(self, state: State) -> int:
        call = state[CALL]
        return call.depth if call else 1

    def rule(self, state: State) -> str:
        return RULE_NAMES[type(state[REDEX])]

    def is_check(self, state: State) -> bool:
        return type(state[REDEX]) in il.DYNAMIC

    def check_invariant(self, state: State, previous: State | None) -> None:
        from gvdebug.languages.gft import invariant

        invariant.check(state, previous, self.typings)

    def frames(self, state: State) -> Iterator[Frame]:
        return views.frames(state, self.typings)

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        return look_up(frame, name)

    def result(self, state: State) -> str | None:
        return None if self.span(state) else show_value(state[STORE], state[RECEIVED])

    def objects(self, state: State) -> Sequence[ObjectRef]:
        return views.objects(state[STORE])

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return views.fields(state[STORE], value) if isinstance(value, ObjectRef) else ()

    def field(self, state: State, value: Any, name: str) -> Slot | None:
        return views.field(state[STORE], value, name) if isinstance(value, ObjectRef) else None

    def referent(self, state: State, value: Any) -> ObjectRef | None:
        return value if isinstance(value, ObjectRef) else None

    def show(self, state: State, value: Any) -> str:
        if value is None or isinstance(value, ObjectRef):
            return show_value(state[STORE], value)
        return "no such field" if value is UNSET else str(value)

    def label(self, state: State, cell: Cell) -> str:
        return views.label(state[STORE], cell)

    def listing(self, state: State) -> Listing:
        return self._listings.at(state[REDEX])

    def derivation(self, state: State, step: Node | None, history: History[State]) -> Node | None:
        return step and derivation.under_congruences(state, step)

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        from gvdebug.languages.gft import permissions_pane

        return permissions_pane.rows(state, moves)

    def holdings(self, state: State) -> Iterable[tuple[Cell, str]]:
        from gvdebug.languages.gft import permissions_pane

        return permissions_pane.holdings(state)

    def permission_for(self, state: State, slot: Slot) -> Cell | None:
        return (slot.value, PERMISSIONS) if isinstance(slot.value, ObjectRef) else None

    def check(self) -> Verdict:
        from gvdebug.languages.gft.verdict import GftVerdict

        return GftVerdict(self.translated.bodies)

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        return self._static_derivations.at(line)

    def translation(self) -> str:
        from gvdebug.languages.gft.listing import program_text

        table, bodies, _ = self.translated
        return program_text(list(table.classes.values()), [method for method, _ in table.methods], bodies[-1])

    @cached_property
    def _listings(self) -> Listings:
        from gvdebug.languages.gft.listing import Listings

        return Listings()

    @cached_property
    def _static_derivations(self) -> StaticDerivations:
        return StaticDerivations(self.source, self.translated.derivations)
