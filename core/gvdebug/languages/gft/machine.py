"""The dynamics of the internal language (Figure 9): a function for each rule but the two congruences.

e is the redex and `e.into` the innermost layer of its evaluation context, so let-congr and merge-congr take no work.
mu is the store μ, l an indirect reference, v a value, o an object, C a class, R an object's permissions, T a type.
"""

from collections.abc import Callable, Sequence
from typing import Any

from immutables import Map

from gvdebug.calculus import Observer
from gvdebug.languages.gft import expansions, failures, reporting
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import Class, join, subclass
from gvdebug.languages.gft.state import (
    HOLE,
    NO_PERMISSIONS,
    STORE,
    Call,
    FieldOf,
    Indirect,
    Object,
    ObjectRef,
    State,
    Store,
    minus,
    plus,
    relabel,
    retype,
    shared_guarantee,
)
from gvdebug.languages.gft.types import VOID, Static, compatible, residual
from gvdebug.toolkit.tuples import make


def lookup_binder(e: il.Take, state: State, observer: Observer | None) -> State:
    """lookup-binder. Every method body ends in one, which closes its frame."""
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    mu = relabel(mu, l.value, e.type, l, HOLE)
    if observer:
        reporting.lookup_binder(observer, e, state, l)
    if call and type(e.into) is il.Return:
        return call.site.into, l.value, call.env, call.caller, mu, fresh
    return e.into, l.value, env, call, mu, fresh


def lookup_obj(e: il.Split, state: State, observer: Observer | None) -> State:
    """lookup-obj."""
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    mu = plus(retype(mu, l, e.T1, e.T3), l.value, e.T2, HOLE)
    if observer:
        reporting.lookup_obj(observer, e, state, mu, l)
    return e.into, l.value, env, call, mu, fresh


def let(e: il.Let, state: State, observer: Observer | None) -> State:
    """let. The l of an internal `e1; e2` would be void and never used, so it is not made."""
    _, v, env, call, mu, fresh = state
    if e.x is None:
        if observer and observer.derives:
            reporting.sequence(observer, e)
        return e.body.first, None, env, call, mu, fresh
    l = make(Indirect, (fresh, v, e.x, e.code.name))
    mu = relabel(mu, v, e.type, HOLE, l)
    if observer:
        reporting.let(observer, e, state, mu, l)
    return e.body.first, None, env.set(e.x, l), call, mu, fresh + 1


def new(e: il.New, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    o = make(ObjectRef, (len(mu) + 1,))
    ls = [env[y] for y in e.ys]
    mu = mu.set(o, make(Object, (e.type.cls, tuple([l.value for l in ls]), NO_PERMISSIONS)))
    mu = plus(_stored(mu, o, e.type.cls, ls), o, e.type, HOLE)
    if observer:
        reporting.new(observer, e, state, mu, o)
    return e.into, o, env, call, mu, fresh


def ref(e: il.Ref, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    C, os, _ = mu[env[e.x].value]
    field = C.field_named[e.name]
    oi, T = os[field.place], residual(field.type)
    mu = plus(mu, oi, T, HOLE)
    if observer:
        reporting.ref(observer, e, state, mu, field, oi, T)
    return e.into, oi, env, call, mu, fresh


def swap(e: il.Swap, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    o, l2 = env[e.x].value, env[e.ys[0]]
    C, os, R = mu[o]
    field = C.field_named[e.name]
    i, holder = field.place, make(FieldOf, (o, e.name))
    mu = mu.set(o, make(Object, (C, (*os[:i], l2.value, *os[i + 1 :]), R)))
    mu = relabel(relabel(mu, os[i], field.type, holder, HOLE), l2.value, field.type, l2, holder)
    if observer:
        reporting.swap(observer, e, state, mu, field, os[i])
    return e.into, os[i], env, call, mu, fresh


def update(e: il.Update, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    o, ls = env[e.x].value, [env[y] for y in e.ys]
    C, os, R = mu[o]
    mu = mu.set(o, make(Object, (e.cls, tuple([l.value for l in ls]), R)))
    for field in C.fields:
        mu = minus(mu, os[field.place], field.type, make(FieldOf, (o, field.name)))
    mu = _stored(mu, o, e.cls, ls)
    if observer:
        reporting.update(observer, e, state, mu)
    return e.into, None, env, call, mu, fresh


def invoke(e: il.Invoke, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    ls = [env[e.x], *[env[y] for y in e.ys]]
    method = mu[ls[0].value].cls.methods[e.name]
    if observer:
        reporting.invoke(observer, e, state, method)
    callee = make(Call, (call.depth + 1 if call else 2, e, env, call))
    return method.body.term.first, None, Map(zip(method.body.parameters, ls, strict=True)), callee, mu, fresh


def rel(e: il.Release, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    mu = minus(mu, l.value, e.type, l)
    if observer:
        reporting.rel(observer, e, state, mu, l)
    return e.into, None, env, call, mu, fresh


def assert_(e: il.Assert, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    mu = retype(mu, l, e.T1, e.T2)
    if observer:
        reporting.assert_(observer, e, state, mu, l)
    return e.into, None, env, call, mu, fresh


def hold(e: il.Hold, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    held = make(Indirect, (fresh, l.value, e.merge.held, e.code.name))
    mu = plus(retype(mu, l, e.T1, e.T3), l.value, e.T2, held)
    if observer:
        reporting.hold(observer, e, state, mu, held)
    return e.body.first, None, env.set(e.merge.held, held), call, mu, fresh + 1


def merge(e: il.Merge, state: State, observer: Observer | None) -> State:
    _, v, env, call, mu, fresh = state
    held, l = env[e.held], env[e.x]
    mu = retype(minus(mu, held.value, e.T1, held), l, e.T2, e.T3)
    if observer:
        reporting.merge(observer, e, state, mu)
    return e.into, v, env, call, mu, fresh


def _stored(mu: Store, o: object, C: Class, ls: Sequence[Indirect]) -> Store:
    """The operands' permissions now belong to the fields of o."""
    for field in C.fields:
        l = ls[field.place]
        mu = relabel(mu, l.value, field.type, l, make(FieldOf, (o, field.name)))
    return mu


# The five rules that can fail.


def assert_d(e: il.AssertD, state: State, observer: Observer | None) -> State:
    """assert_d. The members of R are pairwise compatible already, so only the new one is compared with the rest."""
    _, _, env, call, mu, fresh = state
    l, T = env[e.x], e.T2
    if observer and observer.derives:
        reporting.begin_check(observer, "assert_d", e, env, e.x)
    if T is VOID:
        raise failures.void_parameter(e, state)
    if isinstance(T, Static):
        C = _target(e, l, state, observer).cls
        if not subclass(C, T.cls):
            raise failures.wrong_class(e, state, T)
        if observer and observer.derives:
            observer.premise("class", e.span, "{} <: {}", C.name, T.cls.name)
        mu = minus(mu, l.value, e.T1, l)
        others = mu[l.value].permissions
        for P in others:
            if not compatible(T.permission, P):
                raise failures.conflict(e, state, T, others)
        mu = plus(mu, l.value, T, l)
    else:
        mu = minus(mu, l.value, e.T1, l)
    if observer:
        reporting.assert_d(observer, e, state, mu, l)
    return e.into, None, env, call, mu, fresh


def ref_d(e: il.RefD, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    if observer and observer.derives:
        reporting.begin_check(observer, "ref_d", e, env, e.x)
    C, os, _ = _target(e, l, state, observer)
    field = C.field_named.get(e.name)
    if not field:
        raise failures.no_field(e, state)
    if observer:
        reporting.ref_d(observer, e, state, field, os[field.place])
    return e.into, os[field.place], env, call, mu, fresh


def invoke_d(e: il.InvokeD, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    if observer and observer.derives:
        reporting.begin_check(observer, "invoke_d", e, env, e.x)
    C = _target(e, l, state, observer).cls
    method = C.methods.get(e.name)
    if not method:
        raise failures.no_method(e, state)
    if observer and observer.derives:
        observer.premise("method", e.span, "mdecl({}, {}) = {}", e.name, C.name, method)
    if len(e.ys) != len(method.changes) - 1:
        raise failures.arity(e, state, method)
    code = expansions.of(e, expansions.call, method)
    if observer and observer.derives:
        reporting.invoke_d(observer, e, env, method, code)
    return code.first, None, env, call, mu, fresh


def swap_d(e: il.SwapD, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    if observer and observer.derives:
        reporting.begin_check(observer, "swap_d", e, env, e.x)
    C, _, R = _target(e, l, state, observer)
    if e.name not in C.field_named:
        raise failures.no_field(e, state)
    G = shared_guarantee(R) or C
    code = expansions.of(e, expansions.swap, C, G)
    if observer and observer.derives:
        reporting.swap_d(observer, e, state, G, code)
    return code.first, None, env, call, mu, fresh


def update_d(e: il.UpdateD, state: State, observer: Observer | None) -> State:
    _, _, env, call, mu, fresh = state
    l = env[e.x]
    if observer and observer.derives:
        reporting.begin_check(observer, "update_d", e, env, e.x)
    C, _, R = _target(e, l, state, observer)
    G = shared_guarantee(R) or join(C, e.cls)
    if not subclass(e.cls, G):
        raise failures.outside_guarantee(e, state, G)
    code = expansions.of(e, expansions.update, C, G)
    if observer and observer.derives:
        reporting.update_d(observer, e, state, G, code)
    return code.first, None, env, call, mu, fresh


def _target(e: il.Access | il.UpdateD | il.AssertD, l: Indirect, state: State, observer: Observer | None) -> Object:
    """μ(ρ(l)) = C(os) R."""
    if l.value is None:
        raise failures.void_target(e, state)
    if observer and observer.derives:
        reporting.target(observer, e, state[STORE], l)
    return state[STORE][l.value]


def _finished(e: il.End, state: State, observer: Observer | None) -> None:
    return None


_NAMED_RULES: dict[str, tuple[type[il.Term], Callable[[Any, State, Observer | None], State | None]]] = {
    "lookup-binder": (il.Take, lookup_binder),
    "lookup-obj": (il.Split, lookup_obj),
    "let": (il.Let, let),
    "new": (il.New, new),
    "ref": (il.Ref, ref),
    "swap": (il.Swap, swap),
    "update": (il.Update, update),
    "invoke": (il.Invoke, invoke),
    "rel": (il.Release, rel),
    "assert": (il.Assert, assert_),
    "hold": (il.Hold, hold),
    "merge": (il.Merge, merge),
    "assert_d": (il.AssertD, assert_d),
    "ref_d": (il.RefD, ref_d),
    "invoke_d": (il.InvokeD, invoke_d),
    "swap_d": (il.SwapD, swap_d),
    "update_d": (il.UpdateD, update_d),
    "": (il.End, _finished),
}
RULES = dict(_NAMED_RULES.values())
"""The rule for each form of redex."""
RULE_NAMES = {form: name for name, (form, _) in _NAMED_RULES.items()}


STEP_RULES = tuple(filter(None, _NAMED_RULES))
