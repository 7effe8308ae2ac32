"""The register, the variables and the objects of a state."""

from collections.abc import Iterator, Sequence
from typing import Any

from gvdebug.calculus import Frame, Lazy, Ref, Slot
from gvdebug.languages.rot.state import REGISTER, Call, Stack, State, calls, object_name
from gvdebug.toolkit.sequences import joined, mapped
from gvdebug.toolkit.variables import Variables


def frames(state: State) -> Iterator[Frame]:
    span, S = state.control.span, state.S
    for call in calls(state):
        yield Frame(call.unit.name, span, _Variables(state, call, S))
        span, S = call.command.span if call.command else None, call.S


class _Variables(Variables):
    """There is one register, and the innermost frame shows it before its variables."""

    def __init__(self, state: State, call: Call, S: Stack) -> None:
        self._state, self._call, self._S = state, call, S

    def __call__(self) -> Sequence[Slot]:
        register = self.named("r")
        names = sorted(self._S, key=self._call.unit.locals.__getitem__)
        return joined([register] if register else [], mapped(self._slot, names))

    def named(self, name: str) -> Slot | None:
        if name == "r" and self._call is self._state.call:
            return Slot("r", self._state.r, REGISTER, "the register")
        return self._slot(name) if name in self._S else None

    def _slot(self, v: str) -> Slot:
        return Slot(v, self._S[v], (self._call.depth, v))


def objects(state: State) -> Sequence[Ref]:
    return Lazy(state.μ.size, lambda index: object_name(state.μ, index + 1))


def fields(state: State, h: Any) -> Sequence[Slot]:
    """An object's cells in σ, and then where its implementations in μ stand in the source."""
    if not isinstance(h, Ref) or h.number > state.μ.size:
        return ()
    cells, made_by = state.σ[h.number], state.μ[h.number]
    return [
        *(Slot(f, cells[f], (h, f)) for f in made_by.fields),
        *(Slot(m, unit.place, (h, m), hidden=True) for m, unit in made_by.methods.items()),
    ]
