"""The soundness invariant: μ, Δ, ρ ok (Figure 11), with Theorems 1 (progress) and 2 (preservation).

Δ is read from the internal typing of the running code, and everything else from the state. Where the state before
was consistent, only the difference needs a close look; the whole state is examined at the start and to word a fault.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from itertools import combinations, islice, zip_longest

from gvdebug.calculus import Stuck, Violation
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import Class, subclass
from gvdebug.languages.gft.holders import holder_name
from gvdebug.languages.gft.internal_typing import IllTyped, Typings
from gvdebug.languages.gft.machine import RULE_NAMES, RULES
from gvdebug.languages.gft.notation import show_value
from gvdebug.languages.gft.state import (
    CALL,
    HOLE,
    NO_PERMISSIONS,
    RECEIVED,
    REDEX,
    STORE,
    Activation,
    FieldOf,
    Object,
    ObjectRef,
    Reference,
    State,
    Store,
    Value,
    activations,
    depth_of,
    minus,
    plus,
)
from gvdebug.languages.gft.types import FULL, VOID, Static, Type, compatible, demote

_Entry = tuple[Reference, Value, Type]


def check(state: State, previous: State | None, typings: Typings) -> None:
    """Raises `Violation`. `previous`, if given, has passed."""
    if not (previous and stays_consistent(state, previous, typings)):
        _consistent(state, typings)
    _progress(state)


def _consistent(state: State, typings: Typings) -> None:
    mu = state[STORE]
    _field_counts(mu, mu)
    try:
        entries = [*_context(state, typings, depth_of(state[CALL])), *_fields(mu, mu)]
    except IllTyped as error:
        raise Violation("well-typed", str(error)) from None
    for entry in entries:
        _value_type(mu, *entry)
    _tracking(mu, entries)
    _compatibility(mu, mu)


def stays_consistent(state: State, previous: State, typings: Typings) -> bool:
    """Whether μ is the previous one but for one object's contents and the permissions of the references that changed.

    It takes time in the innermost frame, and in the heap only for one comparison of two maps.
    """
    (e, _, env, old_call, old_mu, _), (_, _, _, call, mu, _) = previous, state
    pushed, popped = bool(call and call.caller is old_call), bool(old_call and old_call.caller is call)
    rewritten: list[Value] = [env[e.x].value] if isinstance(e, il.Swap | il.Update) else []
    allocated: list[Value] = [ObjectRef(len(old_mu) + 1)] if isinstance(e, il.New) else []
    try:
        _field_counts(mu, rewritten + allocated)
        before = {*_context(previous, typings, 1 + popped), *_fields(old_mu, rewritten)}
        after = {*_context(state, typings, 1 + pushed), *_fields(mu, rewritten + allocated)}
        expected = old_mu
        for o in rewritten + allocated:
            R = NO_PERMISSIONS if allocated else old_mu[o].permissions
            expected = expected.set(o, mu[o]._replace(permissions=R))
        for reference, v, T in before - after:
            expected = minus(expected, v, T, reference)
        for reference, v, T in after - before:
            expected = plus(expected, v, T, reference)
        for entry in after if rewritten else after - before:
            _value_type(mu, *entry)
        _compatibility(mu, {v for _, v, T in after - before if T.permission})
    except (Violation, IllTyped, KeyError):
        return False
    references = {reference for reference, _, _ in after} if rewritten else set()
    classes_fit = all(_suits_outer_references(mu[o], old_mu[o].cls, references) for o in rewritten)
    return (call is old_call or pushed or popped) and classes_fit and (expected is mu or expected == mu)


def _suits_outer_references(target: Object, old_class: Class, inner: Set[Reference]) -> bool:
    """Outside the innermost frame all types are demoted, so only a full one knows more than its guarantee."""
    return target.cls is old_class or all(
        all(holder in inner for holder in holders) if P.access == FULL else subclass(target.cls, P.guarantee)
        for P, holders in target.permissions.items()
    )


def _field_counts(mu: Store, objects: Iterable[Value]) -> None:
    for o in objects:
        C, os, _ = mu[o]
        if len(os) != len(C.fields):
            raise Violation("field-count", f"{show_value(mu, o)} has {len(os)} fields, and {C} has {len(C.fields)}")


def _context(state: State, typings: Typings, frames: int) -> Iterator[_Entry]:
    """envTypes and ctxTypes of the innermost frames. A caller's are demoted, and its operands are the callee's."""
    if hole := typings.at(state[REDEX]).hole:
        yield HOLE, state[RECEIVED], hole
    stack = list(islice(activations(state), frames + 1))
    for frame, caller in zip_longest(stack[:frames], stack[1:]):
        _called_by(caller, frame, typings)
        lent = (frame.at.x, *frame.at.ys) if frame.calling and isinstance(frame.at, il.Invoke) else ()
        for x, T in typings.at(frame.at).delta.types.items():
            l = frame.env.get(x)
            if not l:
                raise IllTyped(f"a variable is free in {frame.at.code.name}")
            if x not in lent:
                yield l, l.value, demote(T) if frame.calling else T


def _called_by(caller: Activation | None, callee: Activation, typings: Typings) -> None:
    """A method's parameters are the operands of its call, and it ends as the caller's typing expects."""
    body = il.body_of(callee.at)
    if not caller:
        if isinstance(body.into, il.Return):
            raise IllTyped(f"{body.name} runs with no caller")
        return
    site = caller.at
    assert isinstance(site, il.Invoke)
    if [caller.env[y] for y in (site.x, *site.ys)] != [callee.env.get(x) for x in body.parameters]:
        raise IllTyped(f"the parameters of {body.name} are not the operands of its call")
    T = typings.at(site).delta.types[site.x]
    assert isinstance(T, Static)
    declared = T.cls.methods[site.name]
    if body.type != declared.result or [T for _, T in body.changes] != [T for _, T in declared.changes]:
        raise IllTyped(f"{body.name} does not end with the types of {declared}")


def _fields(mu: Store, objects: Iterable[Value]) -> Iterator[_Entry]:
    """fieldTypes."""
    for o in objects:
        C, os, _ = mu[o]
        assert o is not None
        for field, v in zip(C.fields, os, strict=True):
            yield FieldOf(o, field.name), v, field.type


def _value_type(mu: Store, reference: Reference, v: Value, T: Type) -> None:
    if v is not None and v not in mu:
        raise Violation("value-type", f"{holder_name(mu, reference)} refers to no object of the store")
    fits = v is not None and subclass(mu[v].cls, T.cls) if isinstance(T, Static) else T is not VOID or v is None
    if not fits:
        raise Violation("value-type", f"{holder_name(mu, reference)} has the type {T}, but is {show_value(mu, v)}")


def _tracking(mu: Store, entries: list[_Entry]) -> None:
    """Each R is the multiset of the permissions of the references to its object, each under its holder's label."""
    typed = Counter((v, T.permission, reference) for reference, v, T in entries if T.permission)
    tracked = Counter((o, P, holder) for o, (_, _, R) in mu.items() for P, holders in R.items() for holder in holders)
    for surplus, wording in (
        (typed - tracked, "{holder} has {P} on {o}, which its R lacks"),
        (tracked - typed, "the R of {o} has a {P} for {holder}, which has no such type"),
    ):
        if surplus:
            texts = (wording.format(o=show_value(mu, o), P=P, holder=holder_name(mu, h)) for o, P, h in surplus)
            raise Violation("tracking", min(texts))


def _compatibility(mu: Store, objects: Iterable[Value]) -> None:
    for o in objects:
        R = mu[o].permissions
        members = sorted((P for P, holders in R.items() for _ in range(min(2, len(holders)))), key=str)
        for P1, P2 in combinations(members, 2):
            if not compatible(P1, P2):
                raise Violation("compatibility", f"{P1} and {P2} on {show_value(mu, o)} are both outstanding")


def _progress(state: State) -> None:
    e = state[REDEX]
    if isinstance(e, il.DYNAMIC):
        return
    try:
        RULES[type(e)](e, state, None)
    except (Stuck, LookupError) as error:
        raise Violation("progress", f"the static rule {RULE_NAMES[type(e)]} cannot take its step") from error
