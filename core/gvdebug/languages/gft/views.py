"""Frames, objects and the evaluation context of a state."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from gvdebug.calculus import Cell, Frame, Lazy, Mark, Node, Slot, spine
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import CLASS, PERMISSIONS, RESULT, Members
from gvdebug.languages.gft.internal import Role, Term, Variable
from gvdebug.languages.gft.internal_typing import Typings
from gvdebug.languages.gft.naming import substituted, value_name
from gvdebug.languages.gft.notation import beginning, bind, operation
from gvdebug.languages.gft.state import HOLE, Environment, FieldOf, Indirect, ObjectRef, State, Store
from gvdebug.languages.gft.types import demote

_CONTEXT_WIDTH = 40


class Activation(NamedTuple):
    """A frame: at its redex if it is the innermost, and otherwise at its pending call."""

    at: Term
    env: Environment
    depth: int
    calling: bool


def activations(state: State) -> Iterator[Activation]:
    e, _, env, call, _, _ = state
    yield Activation(e, env, call.depth if call else 1, calling=False)
    while call:
        yield Activation(call.site, call.env, call.depth - 1, calling=True)
        call = call.caller


def frames(state: State, typings: Typings) -> Iterator[Frame]:
    for frame in activations(state):
        span = None if isinstance(frame.at, il.End) else frame.at.span
        yield Frame(frame.at.code.name, span, partial(_slots, state, frame, typings))


def variable(state: State, typings: Typings, up: int, name: str) -> Slot | None:
    frame = next(islice(activations(state), up, None))
    if x := _meaning(frame, typings, name):
        return _slot(frame, typings, x, hidden=False)
    return Slot(name, state[1], RESULT) if name == "result" and isinstance(frame.at, il.End) else None


def _bound(frame: Activation, variables: Sequence[Variable]) -> int:
    """How many of these variables, which are in the order of their binding, the frame has bound so far."""
    return bisect_left(variables, True, key=lambda x: x not in frame.env)


def _meaning(frame: Activation, typings: Typings, name: str) -> Variable | None:
    """The newest variable of that name that has not been released or, if all have been, the newest."""
    namesakes = typings.of(il.body_of(frame.at)).named.get(name, ())
    bound, live = _bound(frame, namesakes), typings.at(frame.at).delta.types
    newest_first = (namesakes[index] for index in reversed(range(bound)))
    return next((x for x in newest_first if x in live), namesakes[bound - 1]) if bound else None


def _slots(state: State, frame: Activation, typings: Typings) -> Sequence[Slot]:
    variables, point = typings.of(il.body_of(frame.at)).variables, typings.at(frame.at)
    bound = _bound(frame, variables)
    meanings: dict[str, Variable | None] = {}
    transient = [_slot(frame, typings, x, hidden=True) for x in point.passing]
    if point.hole:
        is_result = isinstance(frame.at, il.End) and not _meaning(frame, typings, "result")
        transient.append(Slot("result" if is_result else HOLE, state[1], RESULT, str(point.hole), hidden=not is_result))

    def slot(index: int) -> Slot:
        if index >= bound:
            return transient[index - bound]
        x = variables[index]
        if x.name not in meanings:
            meanings[x.name] = _meaning(frame, typings, x.name)
        return _slot(frame, typings, x, hidden=meanings[x.name] is not x)

    return Lazy(bound + len(transient), slot)


def _slot(frame: Activation, typings: Typings, x: Variable, hidden: bool) -> Slot:
    l, T = frame.env[x], typings.at(frame.at).delta.types.get(x)
    if T is None:
        note = f"l{l.number}, {'merged' if x.role is Role.HELD else 'released'}"
    elif frame.calling and isinstance(frame.at, il.Invoke) and (x is frame.at.x or x in frame.at.ys):
        note = f"l{l.number}, lent to {frame.at.name}"
    else:
        note = f"l{l.number} : {demote(T) if frame.calling else T}"
    return Slot(x.name, l.value, (frame.depth, x.key), note, hidden)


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
        return value_name(mu, owner)
    if name == HOLE or isinstance(name, Indirect | FieldOf):
        return f"a permission to {value_name(mu, owner)}"
    return f"{value_name(mu, owner)}.{name}"


def under_congruences(state: State, step: Node) -> Node:
    return spine(step, _congruences(state, step.mark))


def _congruences(state: State, mark: Mark) -> Iterator[Node]:
    """A let-congr or a merge-congr for each layer of the evaluation context, from the inside out."""
    for frame in activations(state):
        e, name = frame.at.into, substituted(frame.env)
        while isinstance(e, il.Let | il.Merge):
            if isinstance(e, il.Let):
                rule, text = "let-congr", f"{bind(e, '□')} {beginning(e.body, name, _CONTEXT_WIDTH)}"
            else:
                rule, text = "merge-congr", f"{operation(e, name)}(□)"
            yield Node(text, rule, mark, e.span, key=(frame.depth, e.span))
            e = e.into
