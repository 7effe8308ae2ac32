"""The frames and the objects of a state."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from immutables import Map

from gvdebug.calculus import Frame, Lazy, Ref, Slot
from gvdebug.languages.jrw.notation import show_value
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
from gvdebug.toolkit.sequences import joined, mapped
from gvdebug.toolkit.variables import Variables


def frames(s: State) -> Iterator[Frame]:
    span = None if is_final(s) else s.K.term.span
    for frame, E in activations(s):
        yield Frame(frame.name, span, Scope(s, frame, E))
        span = frame.call.span if frame.call else None


class Scope(Variables):
    """The bindings of one frame in order: `this`, the copies of the fields, the parameters, the blocks' variables.

    When the run is over, the main statement's are those that its blocks closed with, and its value is `return`.
    """

    def __init__(self, s: State, frame: Activation, E: Environment) -> None:
        self._H, self._frame, self._E = s.H, frame, E
        self._result = Slot("return", s.K.values[0], register(0)) if is_final(s) else None

    def __call__(self) -> Sequence[Slot]:
        return joined(mapped(lambda entry: self.slot(*entry), self.bindings()), [self._result] if self._result else [])

    def named(self, name: str) -> Slot | None:
        if name == "return":
            return self._result
        binding = self._frame.closed.get(name, (0, None))[1] if self._result else self._E.get(name)
        return self.slot(name, binding) if binding else None

    def bindings(self) -> Sequence[tuple[str, Binding]]:
        return Lazy(len(self._frame.closed if self._result else self._E), self._entry)

    def _entry(self, index: int) -> tuple[str, Binding]:
        if self._result:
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

    def slot(self, x: str, binding: Binding) -> Slot:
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
        return "copy" if live == binding.value else f"stale copy: this.{x} = {show_value(live)}"


@lru_cache(maxsize=2)
def _in_order_of_opening(closed: Map[str, tuple[int, Binding]]) -> list[str]:
    return sorted(closed, key=lambda x: closed[x][0])


def objects(H: Heap) -> Sequence[Ref]:
    return Lazy(len(H), lambda index: Ref(index + 1, H[index + 1][0].name))


def fields(H: Heap, o: Ref) -> Sequence[Slot]:
    C, Eo = H[o.number]
    return mapped(partial(_field_slot, o, Eo), C.field_names)


def field(H: Heap, o: Ref, f: str) -> Slot | None:
    C, Eo = H[o.number]
    return _field_slot(o, Eo, f) if f in C.fields else None


def _field_slot(o: Ref, Eo: Environment, f: str) -> Slot:
    return Slot(f, Eo[f].value, (o, f))
