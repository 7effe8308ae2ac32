"""Frames, objects, and the pane that shows E, H ⊨ Γ and the choices. Rows are made as they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from immutables import Map

from gvdebug.calculus import Frame, Lazy, Mark, Node, Ref, Slot
from gvdebug.languages.jrw.classes import Type, is_below
from gvdebug.languages.jrw.reporting import notation
from gvdebug.languages.jrw.state import (
    Activation,
    Binding,
    Environment,
    Heap,
    State,
    activations,
    is_field_copy,
    is_final,
    register,
    variable_cell,
    vtype,
)
from gvdebug.languages.jrw.syntax import Rewriting, Term


class Scope:
    """The bindings of one frame in order: `this`, the copies of the fields, the parameters, the blocks' variables.

    When the run is over, the main statement's are those that its blocks closed with.
    """

    def __init__(self, s: State, frame: Activation, E: Environment) -> None:
        self._H, self._frame, self._E = s.H, frame, E
        self._final = is_final(s)

    def __len__(self) -> int:
        return len(self._frame.closed if self._final else self._E)

    def slot(self, index: int) -> Slot:
        return self._slot(*self._entry(index))

    def named(self, x: str) -> Slot | None:
        binding = self._frame.closed.get(x, (0, None))[1] if self._final else self._E.get(x)
        return self._slot(x, binding) if binding else None

    def typing_row(self, index: int) -> Node:
        """VType(E(x)) ⊑ DType(x)"""
        x, binding = self._entry(index)
        slot = self._slot(x, binding)
        τ = vtype(binding.value, self._H)
        holds = is_below(τ, binding.dtype)
        return Node(
            f"{x} = {notation(binding.value)}   {τ} {'⊑' if holds else '⋢'} {binding.dtype}",
            mark=Mark.FAILS if not holds else Mark.DIM if slot.hidden else Mark.HOLDS,
            note=slot.note,
            key=slot.cell,
            path=None if slot.hidden else x,
            cell=slot.cell,
            refers_to=binding.value if isinstance(binding.value, Ref) else None,
        )

    def _entry(self, index: int) -> tuple[str, Binding]:
        if self._final:
            x = _in_order_of_opening(self._frame.closed)[index]
            return x, self._frame.closed[x][1]
        x, level = self._declared(index)
        return x, self._E.get((x, level)) or self._E[x]

    def _declared(self, index: int) -> tuple[str, int]:
        method, blocks = self._frame.method, self._frame.blocks
        at_entry = len(self._E) - len(blocks)
        if method is None or index >= at_entry:
            return blocks[index - at_entry]
        C = vtype(self._E["this"].value, self._H)
        if index <= len(C.fields):
            return C.field_names[index - 1] if index else "this", 0
        x, _ = method.parameters[index - 1 - len(C.fields)]
        return x, int(x in C.fields)

    def _slot(self, x: str, binding: Binding) -> Slot:
        v, _, level = binding
        hidden = (x, level) in self._E
        return Slot(x, v, variable_cell(self._frame.depth, x, level), self._note(x, binding, hidden), hidden)

    def _note(self, x: str, binding: Binding, hidden: bool) -> str:
        if not is_field_copy(self._E, x, binding.level, self._H):
            return "hidden" if hidden else ""
        if hidden:
            return "hidden copy"
        this = self._E["this"].value
        assert isinstance(this, Ref)
        live = self._H[this.number][1][x].value
        return "copy" if live == binding.value else f"stale copy: this.{x} = {notation(live)}"


@lru_cache(maxsize=2)
def _in_order_of_opening(closed: Map[str, tuple[int, Binding]]) -> list[str]:
    return sorted(closed, key=lambda x: closed[x][0])


def frames(s: State) -> Iterator[Frame]:
    span = None if is_final(s) else s.K.term.span
    for frame, E in activations(s):
        yield Frame(frame.name, span, _Slots(s, Scope(s, frame, E)))
        span = frame.call.span if frame.call else None


class _Slots:
    """A frame's `slots`, which also finds one by name without listing them."""

    def __init__(self, s: State, scope: Scope) -> None:
        self._scope = scope
        self._result = Slot("return", s.K.values[0], register(0)) if is_final(s) else None

    def __call__(self) -> Sequence[Slot]:
        scope, result = self._scope, self._result
        if result is None:
            return Lazy(len(scope), scope.slot)
        return Lazy(len(scope) + 1, lambda index: scope.slot(index) if index < len(scope) else result)

    def named(self, x: str) -> Slot | None:
        return self._result if x == "return" else self._scope.named(x)


def variable(frame: Frame, x: str) -> Slot | None:
    assert isinstance(frame.slots, _Slots)
    return frame.slots.named(x)


def objects(H: Heap) -> Sequence[Ref]:
    return Lazy(len(H), lambda index: Ref(index + 1, H[index + 1][0].name))


def fields(H: Heap, o: Ref) -> Sequence[Slot]:
    C, Eo = H[o.number]
    return Lazy(len(C.fields), lambda index: _field_slot(o, Eo, C.field_names[index]))


def field(H: Heap, o: Ref, f: str) -> Slot | None:
    C, Eo = H[o.number]
    return _field_slot(o, Eo, f) if f in C.fields else None


def _field_slot(o: Ref, Eo: Environment, f: str) -> Slot:
    return Slot(f, Eo[f].value, (o, f))


def typed_environment(s: State) -> Node:
    """Definition 7, for the innermost frame."""
    scope = Scope(s, s.frame, s.E)
    note = f"in {s.frame.name}" if len(scope) else "no variables"
    return Node("E, H ⊨ Γ", below=Lazy(len(scope), scope.typing_row), note=note, key="environment")


def choice_list(
    rewritings: Sequence[Rewriting], applied: Rewriting | None, least_type: Callable[[Term], Type | None]
) -> Node:
    rows = Lazy(len(rewritings), partial(_choice_row, rewritings, applied, least_type))
    return Node("Rewritings", below=rows, note="" if applied else "none applied", key="rewritings")


def _choice_row(
    rewritings: Sequence[Rewriting], applied: Rewriting | None, least_type: Callable[[Term], Type | None], index: int
) -> Node:
    rewriting = rewritings[index]
    choice, original = rewriting.choice, rewriting.original
    place = f"for {original} on line {original.span.line}"
    return Node(
        f"{index + 1}. {choice} : {least_type(choice) or '?'}",
        mark=Mark.CHANGED if rewriting is applied else Mark.NONE,
        span=choice.span,
        note=f"applied, {place}" if rewriting is applied else place,
    )
