"""The frames and the objects of a state."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache

from gvdebug.calculus import Cell, Frame, Lazy, Slot
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import CLASS, PERMISSIONS, RESULT, Members
from gvdebug.languages.gft.internal import Role, Variable
from gvdebug.languages.gft.internal_typing import Typings
from gvdebug.languages.gft.notation import show_value
from gvdebug.languages.gft.state import (
    HOLE,
    RECEIVED,
    Activation,
    FieldOf,
    Indirect,
    ObjectRef,
    State,
    Store,
    Value,
    activations,
)
from gvdebug.languages.gft.types import demote
from gvdebug.toolkit.sequences import joined
from gvdebug.toolkit.variables import Variables


def frames(state: State, typings: Typings) -> Iterator[Frame]:
    for frame in activations(state):
        span = None if isinstance(frame.at, il.End) else frame.at.span
        yield Frame(frame.at.code.name, span, _Variables(frame, state[RECEIVED], typings))


class _Variables(Variables):
    """Those that the frame has bound so far, then those that hold a value for a few steps, then the hole."""

    def __init__(self, frame: Activation, hole: Value, typings: Typings) -> None:
        self._frame, self._hole, self._typings = frame, hole, typings

    def __call__(self) -> Sequence[Slot]:
        at = self._frame.at
        variables, point = self._typings.of(il.body_of(at)).variables, self._typings.at(at)
        meaning = cache(self._meaning)

        def lasting(index: int) -> Slot:
            x = variables[index]
            return self._slot(x, hidden=meaning(x.name) is not x)

        passing = [self._slot(x, hidden=True) for x in point.passing]
        if point.hole:
            is_result = isinstance(at, il.End) and not meaning("result")
            passing.append(Slot("result" if is_result else HOLE, self._hole, RESULT, str(point.hole), not is_result))
        return joined(Lazy(self._bound(variables), lasting), passing)

    def named(self, name: str) -> Slot | None:
        if x := self._meaning(name):
            return self._slot(x, hidden=False)
        return Slot(name, self._hole, RESULT) if name == "result" and isinstance(self._frame.at, il.End) else None

    def _bound(self, variables: Sequence[Variable]) -> int:
        """How many of these variables, which are in the order of their binding, the frame has bound so far."""
        return bisect_left(variables, True, key=lambda x: x not in self._frame.env)

    def _meaning(self, name: str) -> Variable | None:
        """The newest variable of that name that has not been released or, if all have been, the newest."""
        at = self._frame.at
        namesakes = self._typings.of(il.body_of(at)).named.get(name, ())
        bound, live = self._bound(namesakes), self._typings.at(at).delta.types
        newest_first = (namesakes[index] for index in reversed(range(bound)))
        return next((x for x in newest_first if x in live), namesakes[bound - 1]) if bound else None

    def _slot(self, x: Variable, hidden: bool) -> Slot:
        at, env, depth, calling = self._frame
        l, T = env[x], self._typings.at(at).delta.types.get(x)
        if T is None:
            note = f"l{l.number}, {'merged' if x.role is Role.HELD else 'released'}"
        elif calling and isinstance(at, il.Invoke) and (x is at.x or x in at.ys):
            note = f"l{l.number}, lent to {at.name}"
        else:
            note = f"l{l.number} : {demote(T) if calling else T}"
        return Slot(x.name, l.value, (depth, x.key), note, hidden)


def objects(mu: Store) -> Sequence[ObjectRef]:
    return Lazy(len(mu), lambda index: ObjectRef(index + 1))


def fields(mu: Store, o: ObjectRef) -> Sequence[Slot]:
    C, os, _ = mu[o]
    return [Slot(field.name, v, (o, field.name), str(field.type)) for field, v in zip(C.fields, os, strict=True)]


def field(mu: Store, o: ObjectRef, name: str) -> Slot | None:
    """A field, or else `class` or `perms`."""
    C, os, R = mu[o]
    if declared := C.field_named.get(name):
        return Slot(name, os[declared.place], (o, name), str(declared.type))
    if name == "perms":
        return Slot(name, Members(R), (o, PERMISSIONS))
    return Slot(name, C, (o, CLASS)) if name == CLASS else None


def label(mu: Store, cell: Cell) -> str:
    owner, name = cell
    if not isinstance(owner, ObjectRef):
        return str(name[0]) if isinstance(name, tuple) else "the value in the hole" if name == HOLE else str(name)
    if name == PERMISSIONS:
        return show_value(mu, owner)
    if name == HOLE or isinstance(name, Indirect | FieldOf):
        return f"a permission to {show_value(mu, owner)}"
    return f"{show_value(mu, owner)}.{name}"
