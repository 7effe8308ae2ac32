"""The soundness invariant: μ, Δ, ρ ok (Figure 11), with Theorems 1 (progress) and 2 (preservation).

Δ is read from the internal typing of the running code, and everything else from the state. A check looks at the whole
stack and the whole heap.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from gvdebug.calculus import Stuck, Violation
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import subclass
from gvdebug.languages.gft.internal_typing import IllTyped, Typings
from gvdebug.languages.gft.machine import RULE_NAMES, RULES
from gvdebug.languages.gft.naming import holder_name, value_name
from gvdebug.languages.gft.state import HOLE, FieldOf, Reference, State, Store, Value
from gvdebug.languages.gft.types import VOID, Static, Type, compatible, demote
from gvdebug.languages.gft.views import Activation, activations

_Entry = tuple[Reference, Value, Type]


def check(state: State, typings: Typings) -> None:
    """Raises `Violation`."""
    mu = state[4]
    _field_counts(mu)
    try:
        entries = [*_context(state, typings), *_fields(mu)]
    except IllTyped as error:
        raise Violation("well-typed", str(error)) from None
    for entry in entries:
        _value_type(mu, *entry)
    _tracking(mu, entries)
    _compatibility(mu)
    _progress(state)


def _field_counts(mu: Store) -> None:
    for o, (C, os, _) in mu.items():
        if len(os) != len(C.fields):
            raise Violation("field-count", f"{value_name(mu, o)} has {len(os)} fields, and {C} has {len(C.fields)}")


def _context(state: State, typings: Typings) -> Iterator[_Entry]:
    """envTypes and ctxTypes. A caller's variables are demoted, and its operands have the callee's types."""
    if hole := typings.at(state[0]).hole:
        yield HOLE, state[1], hole
    callee: Activation | None = None
    for frame in activations(state):
        types = typings.at(frame.at).delta.types
        if unbound := [x.name for x in types if x not in frame.env]:
            raise IllTyped(f"{min(unbound)} is free in {frame.at.code.name}")
        lent = _lent(frame, callee, typings) if callee else ()
        for x, T in types.items():
            if x not in lent:
                yield frame.env[x], frame.env[x].value, demote(T) if callee else T
        callee = frame
    if callee and type(il.body_of(callee.at).into) is not il.End:
        raise IllTyped(f"{callee.at.code.name} runs with no caller")


def _lent(caller: Activation, callee: Activation, typings: Typings) -> tuple[il.Variable, ...]:
    """The operands of a pending call. The running body must stand for them, and end as the caller's typing expects."""
    site, body = caller.at, il.body_of(callee.at)
    assert isinstance(site, il.Invoke)
    operands = (site.x, *site.ys)
    if [caller.env[y] for y in operands] != [callee.env.get(x) for x in body.parameters]:
        raise IllTyped(f"the parameters of {body.name} are not the operands of its call")
    T = typings.at(site).delta.types[site.x]
    assert isinstance(T, Static)
    declared = T.cls.methods[site.name]
    if body.type != declared.result or [T for _, T in body.changes] != [T for _, T in declared.changes]:
        raise IllTyped(f"{body.name} does not end with the types of {declared}")
    return operands


def _fields(mu: Store) -> Iterator[_Entry]:
    """fieldTypes."""
    for o, (C, os, _) in mu.items():
        assert o is not None
        for field, v in zip(C.fields, os, strict=True):
            yield FieldOf(o, field.name), v, field.type


def _value_type(mu: Store, reference: Reference, v: Value, T: Type) -> None:
    if v is not None and v not in mu:
        raise Violation("value-type", f"{holder_name(mu, reference)} refers to no object of the store")
    fits = v is not None and subclass(mu[v].cls, T.cls) if isinstance(T, Static) else T is not VOID or v is None
    if not fits:
        raise Violation("value-type", f"{holder_name(mu, reference)} has the type {T}, but is {value_name(mu, v)}")


def _tracking(mu: Store, entries: list[_Entry]) -> None:
    """Each R is the multiset of the permissions of the references to its object, each under its holder's label."""
    typed = Counter((v, T.permission, reference) for reference, v, T in entries if T.permission)
    tracked = Counter((o, P, holder) for o, (_, _, R) in mu.items() for P, holders in R.items() for holder in holders)
    for surplus, wording in (
        (typed - tracked, "{holder} has {P} to {o}, which its R lacks"),
        (tracked - typed, "the R of {o} has a {P} for {holder}, which has no such type"),
    ):
        if surplus:
            texts = (wording.format(o=value_name(mu, o), P=P, holder=holder_name(mu, h)) for o, P, h in surplus)
            raise Violation("tracking", min(texts))


def _compatibility(mu: Store) -> None:
    for o, (_, _, R) in mu.items():
        members = sorted((P for P, holders in R.items() for _ in range(min(2, len(holders)))), key=str)
        for P1, P2 in combinations(members, 2):
            if not compatible(P1, P2):
                raise Violation("compatibility", f"{P1} and {P2} to {value_name(mu, o)} are both outstanding")


def _progress(state: State) -> None:
    e = state[0]
    if isinstance(e, il.DYNAMIC):
        return
    try:
        RULES[type(e)](e, state, None)
    except (Stuck, LookupError) as error:
        raise Violation("progress", f"the static rule {RULE_NAMES[type(e)]} cannot take its step") from error
