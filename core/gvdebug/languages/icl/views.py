"""The store as the panes and `print` see it: a pointer's value is the location it holds, an object's is its own."""

from collections.abc import Iterator, Mapping, Sequence

from gvdebug.calculus import Cell, Frame, Lazy, Ref, Slot
from gvdebug.languages.icl.notation import show_location, show_value
from gvdebug.languages.icl.state import MADE, REDEX, STORE, Class, State, body_at, height
from gvdebug.languages.icl.store import HEAP, Location, Store, cell, is_temporary, lookup
from gvdebug.languages.icl.syntax import POINTERS
from gvdebug.toolkit.sequences import mapped
from gvdebug.toolkit.variables import Variables


def frames(state: State) -> Iterator[Frame]:
    """A frame that an `error` has left stays where it was at the failure."""
    redex, _, n, K, _, _ = state
    for level in range(height(state), HEAP, -1):
        at = redex if level == n else K.at(level)[0] if level <= K.size else (redex.failed or state)[REDEX]
        yield Frame(body_at(state, level).name, at.span, _Variables(state, level))


class _Variables(Variables):
    """The bases of one level: its variables, and then the temporaries that it has made so far."""

    def __init__(self, state: State, level: int) -> None:
        self._state, self._level = state, level

    def __call__(self) -> Sequence[Slot]:
        Σ, n = self._state[STORE], self._level
        bases = body_at(self._state, n).bases
        return Lazy(len(Σ[n]), lambda index: _slot(Σ, (n, bases[index], ())))

    def named(self, name: str) -> Slot | None:
        Σ, n = self._state[STORE], self._level
        return _slot(Σ, (n, name, ())) if name in Σ[n] and not is_temporary(name) else None


def objects(state: State) -> Sequence[Location]:
    made = state[MADE]
    return Lazy(made.size, lambda index: (HEAP, made.at(index + 1), ()))


def fields(state: State, pv: Location | None) -> Sequence[Slot]:
    Σ, Δ = state[STORE], state[REDEX].body.Δ
    if not (found := _object(Σ, Δ, pv)):
        return ()
    (n, x, π), C = found
    return mapped(lambda name: _slot(Σ, (n, x, (*π, name))), C.fields)


def field(state: State, pv: Location | None, name: str) -> Slot | None:
    Σ, Δ = state[STORE], state[REDEX].body.Δ
    if not (found := _object(Σ, Δ, pv)):
        return None
    (n, x, π), C = found
    return _slot(Σ, (n, x, (*π, name))) if name in C.types else None


def label(place: Cell) -> str:
    match place:
        case int(n), (str(x), tuple(π)):
            return show_location((n, x, π))
        case Ref() as y, tuple(π):
            return show_location((HEAP, y, π))
    return "an operand"


def _object(Σ: Store, Δ: Mapping[str, Class], pv: Location | None) -> tuple[Location, Class] | None:
    """The object at the end of a chain of pointers. Types are finite, so the chain is."""
    while pv:
        tag, held = lookup(Σ, pv)
        if tag not in POINTERS:
            return pv, Δ[tag]
        pv = held
    return None


def _slot(Σ: Store, l: Location) -> Slot:
    _, x, π = l
    tag, pv = v = lookup(Σ, l)
    hidden, inline = not π and is_temporary(x), tag not in POINTERS
    return Slot(π[-1] if π else str(x), l if inline else pv, cell(l), show_value(v), hidden, inline)
