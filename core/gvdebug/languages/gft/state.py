"""The configuration μ, ρ, e (Figure 8), with permission addition and subtraction (Figure 10).

Substitution is delayed: a frame maps its variables to their indirect references, and each of those carries its own
entry of ρ. Each member of an object's multiset R is labelled with its holder. No rule's outcome depends on a label;
they let a pane say who holds what without searching the heap or the stack.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple, TypeAlias

from immutables import Map

from gvdebug.languages.gft.classes import Class
from gvdebug.languages.gft.internal import Invoke, Term, Variable
from gvdebug.languages.gft.types import SHARED, Permission, Type
from gvdebug.toolkit.sequences import linked
from gvdebug.toolkit.tuples import make


class ObjectRef(NamedTuple):
    """o, the `number`-th object that the run allocated. Its class can change, and is in μ."""

    number: int


Value: TypeAlias = ObjectRef | None
"""`None` is void."""


class Indirect(NamedTuple):
    """l, with ρ(l) and the variable for which it was made."""

    number: int
    value: Value
    variable: Variable
    frame: str


class FieldOf(NamedTuple):
    owner: ObjectRef
    name: str


HOLE: Final = "□"
Reference: TypeAlias = Indirect | FieldOf | str
"""What can hold a permission: an l, a field, or the value in the `HOLE` of the evaluation context."""

Multiset: TypeAlias = Map[Permission, Map[Reference, None]]
"""R: each permission that is outstanding, with the references that hold one."""


class Object(NamedTuple):
    """C(os) R."""

    cls: Class
    values: tuple[Value, ...]
    permissions: Multiset


class Call(NamedTuple):
    """The frame of a method, by the call that opened it."""

    depth: int
    site: Invoke
    env: Environment
    """The caller's."""
    caller: Call | None


Store: TypeAlias = Map[Value, Object]
Environment: TypeAlias = Map[Variable, Indirect]
State: TypeAlias = tuple[Term, Value, Environment, Call | None, Store, int]
"""A plain tuple, which is quicker to make than a named one. Its last part is the number of the next l."""

REDEX: Final = 0
RECEIVED: Final = 1
"""The value in the hole, if the redex is a `Let`, a `Merge` or main's `End`."""
ENV: Final = 2
"""The variables of the innermost frame."""
CALL: Final = 3
STORE: Final = 4

NOBODY: Map[Reference, None] = Map()
NO_PERMISSIONS: Multiset = Map()


def initial(main: Term) -> State:
    return main.first, None, Map(), None, Map(), 1


def depth_of(call: Call | None) -> int:
    return call.depth if call else 1


def plus(mu: Store, v: Value, T: Type, holder: Reference) -> Store:
    """μ + v : T."""
    P = T.permission
    if P is None:
        return mu
    C, os, R = mu[v]
    return mu.set(v, make(Object, (C, os, R.set(P, R.get(P, NOBODY).set(holder, None)))))


def minus(mu: Store, v: Value, T: Type, holder: Reference) -> Store:
    """μ − v : T."""
    P = T.permission
    if P is None:
        return mu
    C, os, R = mu[v]
    others = R[P].delete(holder)
    return mu.set(v, make(Object, (C, os, R.set(P, others) if others else R.delete(P))))


def retype(mu: Store, l: Indirect, T1: Type, T2: Type) -> Store:
    """μ − ρ(l) : T1 + ρ(l) : T2."""
    if T1.permission == T2.permission:
        return mu
    return plus(minus(mu, l.value, T1, l), l.value, T2, l)


def relabel(mu: Store, v: Value, T: Type, source: Reference, target: Reference) -> Store:
    """The same μ, where the permission of v : T has changed hands."""
    P = T.permission
    if P is None:
        return mu
    C, os, R = mu[v]
    return mu.set(v, make(Object, (C, os, R.set(P, R[P].delete(source).set(target, None)))))


def shared_guarantee(R: Multiset) -> Class | None:
    """The D with shared(D) ∈ R. Two shared permissions with different guarantees never coexist."""
    return next((P.guarantee for P in R if P.access == SHARED), None)


class Activation(NamedTuple):
    """A frame: at its redex if it is the innermost, and otherwise at its pending call."""

    at: Term
    env: Environment
    depth: int
    calling: bool


def activations(state: State) -> Iterator[Activation]:
    """The innermost first."""
    e, _, env, innermost, _, _ = state
    yield make(Activation, (e, env, depth_of(innermost), False))
    for call in linked(innermost, "caller"):
        yield make(Activation, (call.site, call.env, call.depth - 1, True))
