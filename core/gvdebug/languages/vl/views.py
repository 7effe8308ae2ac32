"""The frames and the objects of a state."""

from collections.abc import Iterator, Sequence

from gvdebug.calculus import Frame, Lazy, Ref, Slot, drawn_from
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import Activation, State
from gvdebug.toolkit.variables import Variables


def frames(state: State) -> Iterator[Frame]:
    return (Frame(each.point.body.title, each.point.span, _Variables(each)) for each in state.frames())


class _Variables(Variables):
    """ρ, in the order of the declarations and without the temporary."""

    def __init__(self, frame: Activation) -> None:
        self._frame = frame

    def __call__(self) -> Sequence[Slot]:
        rho = self._frame.rho
        slots = (self._slot(name) for name in self._frame.point.body.variables if name in rho)
        return drawn_from(len(rho) - (s.TEMPORARY in rho), slots)

    def named(self, name: str) -> Slot | None:
        return self._slot(name) if name in self._frame.rho and name != s.TEMPORARY else None

    def _slot(self, name: str) -> Slot:
        return Slot(name, self._frame.rho[name], (self._frame.stack.depth, name))


def objects(state: State) -> Sequence[Ref]:
    return Lazy(len(state.heap), lambda index: state.heap[index + 1][-1])


def fields(state: State, value: object) -> Sequence[Slot]:
    if not isinstance(value, Ref) or value.number not in state.heap:
        return ()
    values = state.heap[value.number]
    return [Slot(name, values[at], (value, name)) for name, at in state.point.body.layout[value.cls].items()]
