"""How a step's changes to permissions reach `why` and `watch`. `cells` describes the cells."""

from collections.abc import Mapping, Sequence

from gvdebug.calculus import UNSET, Observer
from gvdebug.languages.gft.cells import PERMISSIONS, Exchange, Members
from gvdebug.languages.gft.classes import Field
from gvdebug.languages.gft.holders import holders_of
from gvdebug.languages.gft.internal import Variable
from gvdebug.languages.gft.state import (
    CALL,
    ENV,
    NO_PERMISSIONS,
    STORE,
    FieldOf,
    Indirect,
    Reference,
    State,
    Store,
    Value,
    depth_of,
)
from gvdebug.languages.gft.types import Type
from gvdebug.toolkit.tuples import make


def made(observer: Observer, o: Value, holder: Reference, T: Type, origin: Reference | None = None) -> None:
    """The holder gets the permission of T, out of the one that `origin` had."""
    observer.write(o, holder, UNSET, T.permission, ((o, origin),) if origin else ())


def retyped(observer: Observer, l: Indirect, T1: Type, T2: Type) -> None:
    if T1.permission != T2.permission:
        made(observer, l.value, l, T2, l)


def moved(observer: Observer, kind: str, state: State, mu: Store, o: Value, *references: Reference) -> None:
    """The members of the R of o differ between `state` and `mu`, for these references."""
    new = Members(mu[o].permissions)
    if old := state[STORE].get(o):
        observer.write(o, PERMISSIONS, Members(old.permissions), new, ((o, PERMISSIONS),))
    else:
        observer.write(o, PERMISSIONS, UNSET, new, ())
    handed_on(observer, kind, state, mu, o, *references)


def handed_on(observer: Observer, kind: str, state: State, mu: Store, o: Value, *references: Reference) -> None:
    """The holders in the R of o may differ between `state` and `mu`, among these references."""
    if not observer.follows((o, PERMISSIONS)):
        return
    old = state[STORE].get(o)
    before, after = old.permissions if old else NO_PERMISSIONS, mu[o].permissions
    source, target = holders_of(before), holders_of(after)
    if source != target:
        observer.move(kind, Exchange(o, before, after, references), source, target)


def filled(
    observer: Observer, ys: Sequence[Variable], state: State, mu: Store, o: Value, old: Mapping[Field, Value]
) -> None:
    """The fields of o take the operands' values and permissions, and the `old` fields give theirs up."""
    env, depth = state[ENV], depth_of(state[CALL])
    previous = {field.name: v for field, v in old.items()}
    released: dict[Value, list[Reference]] = {}
    stored: dict[Value, list[Reference]] = {}
    for field, v in old.items():
        if field.type.permission:
            released.setdefault(v, []).append(make(FieldOf, (o, field.name)))
    for field, y in zip(mu[o].cls.fields, ys, strict=True):
        l = env[y]
        observer.write(o, field.name, previous.get(field.name, UNSET), l.value, ((depth, y.key),))
        if field.type.permission:
            holder = make(FieldOf, (o, field.name))
            observer.carry(l.value, holder, ((l.value, l),))
            stored.setdefault(l.value, []).extend((l, holder))
    for v, references in released.items():
        moved(observer, "released by an update", state, mu, v, *references, *stored.pop(v, ()))
    for v, references in stored.items():
        handed_on(observer, "stored in a field", state, mu, v, *references)
