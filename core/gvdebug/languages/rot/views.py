"""The register, the variables and the objects of a state."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from gvdebug.calculus import Frame, Lazy, Ref, Slot
from gvdebug.languages.rot.state import REGISTER, Call, Stack, State, calls, object_name


def frames(state: State) -> Iterator[Frame]:
    span, S = state.control.span, state.S
    for call in calls(state):
        yield Frame(call.unit.name, span, partial(_slots, state, call, S))
        span, S = call.command.span if call.command else None, call.S


def _slots(state: State, call: Call, S: Stack) -> Sequence[Slot]:
    """There is one register, and the innermost frame shows it."""
    names = sorted(S, key=call.unit.locals.__getitem__)
    first = [Slot("r", state.r, REGISTER, "the register")] if call is state.call else []

    def slot(index: int) -> Slot:
        if index < len(first):
            return first[index]
        v = names[index - len(first)]
        return Slot(v, S[v], (call.depth, v))

    return Lazy(len(first) + len(names), slot)


def variable(state: State, depth: int, name: str) -> Slot | None:
    """A name of the innermost frame, without listing the others."""
    if name == "r":
        return Slot("r", state.r, REGISTER, "the register")
    return Slot(name, state.S[name], (depth, name)) if name in state.S else None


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
