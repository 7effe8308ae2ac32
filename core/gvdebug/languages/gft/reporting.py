"""What each rule of `machine` tells an observer. `state` is the one before the step and `mu` the store after it.

Watchpoints and `why` hear every step of a run, so the flow of values and permissions comes first and is kept short.
"""

from collections.abc import Sequence

from gvdebug.calculus import UNSET, Observer
from gvdebug.languages.gft import flows
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import CLASS, RESULT
from gvdebug.languages.gft.classes import Class, Field, Method
from gvdebug.languages.gft.internal import Role, Term, Variable
from gvdebug.languages.gft.notation import beginning, counted, operation, show_value, substituted
from gvdebug.languages.gft.state import (
    CALL,
    ENV,
    HOLE,
    STORE,
    Environment,
    FieldOf,
    Indirect,
    ObjectRef,
    State,
    Store,
    Value,
    depth_of,
    shared_guarantee,
)
from gvdebug.languages.gft.types import DYN, VOID, Permission, Type
from gvdebug.text.display import shorten
from gvdebug.toolkit.tuples import make

_FROM_RESULT = (RESULT,)


def lookup_binder(observer: Observer, e: il.Take, state: State, l: Indirect) -> None:
    observer.carry(0, HOLE, ((depth_of(state[CALL]), e.x.key),))
    if e.type.permission:
        observer.carry(l.value, HOLE, ((l.value, l),))
    if observer.derives:
        observer.open("lookup-binder", e.span, "l{} → {}", l.number, l.value)
        _looked_up(observer, e.x, l)
        if type(e.into) is il.Return:
            observer.say("returned {} from {}", l.value, e.code.name)
        else:
            observer.say("passed on {} as the value of this expression", l.value)


def lookup_obj(observer: Observer, e: il.Split, state: State, mu: Store, l: Indirect) -> None:
    if e.T2.permission:
        flows.made(observer, l.value, HOLE, e.T2, l)
        flows.retyped(observer, l, e.T1, e.T3)
        flows.moved(observer, "split", state, mu, l.value, l, HOLE)
    observer.carry(0, HOLE, ((depth_of(state[CALL]), e.x.key),))
    if observer.derives:
        _open(observer, "lookup-obj", e, state, l.value)
        _looked_up(observer, e.x, l)
        observer.premise("split", e.span, "{} ⇛ {} / {}", e.T1, e.T2, e.T3)
        _accounts(observer, mu, l.value, [e.T1], [e.T2, e.T3])
        if e.T2.permission:
            observer.say("split {} on {} off {}, which kept {}", e.T2.permission, l.value, e.x.name, e.T3.permission)
        else:
            observer.say("took {} from {}, with no permission", l.value, e.x.name)


def sequence(observer: Observer, e: il.Let) -> None:
    observer.open("let", e.span, "void; e → e")
    observer.say("went on to what follows a `;` of the translation")


def let(observer: Observer, e: il.Let, state: State, mu: Store, l: Indirect) -> None:
    _, v, x, _ = l
    passing = x.role is Role.PASSING
    if passing:
        observer.carry(depth_of(state[CALL]), x.key, _FROM_RESULT)
    else:
        observer.write(depth_of(state[CALL]), x.key, UNSET, v, _FROM_RESULT)
    if e.type.permission:
        observer.carry(v, l, ((v, HOLE),))
        if not passing:
            flows.handed_on(observer, "bound to a variable", state, mu, v, HOLE, l)
    if observer.derives:
        observer.open("let", e.span, "let {} = {} in e → [l{}/{}]e", x.name, v, l.number, x.name)
        observer.premise("fresh", None, "l{} ∉ dom(ρ), and ρ′ = ρ[l{} ↦ {}]", l.number, l.number, v)
        if x.role is Role.DISCARDED:
            observer.say("set {} aside as {}, until what follows the `;` ends", v, e.type)
        else:
            observer.say("bound {} to {}, as {}", x.name, v, e.type)


def new(observer: Observer, e: il.New, state: State, mu: Store, o: ObjectRef) -> None:
    observer.write(o, CLASS, UNSET, e.type.cls, ())
    observer.write(0, HOLE, UNSET, o, ())
    flows.made(observer, o, HOLE, e.type)
    flows.moved(observer, "made by `new`", state, mu, o, HOLE)
    flows.filled(observer, e.ys, state, mu, o, {})
    if observer.derives:
        _open(observer, "new", e, state, o)
        observer.say("allocated {}, with {}", o, e.type.permission)
        observer.premise("fresh", None, "{} ∉ dom(μ), and μ′({}) = {}", o, o, lambda: _contents(mu, o))


def ref(observer: Observer, e: il.Ref, state: State, mu: Store, field: Field, oi: Value, T: Type) -> None:
    l = state[ENV][e.x]
    observer.carry(0, HOLE, ((l.value, e.name), (depth_of(state[CALL]), e.x.key)))
    if T.permission:
        flows.made(observer, oi, HOLE, T, make(FieldOf, (l.value, e.name)))
        flows.moved(observer, "split off a field", state, mu, oi, HOLE)
    if observer.derives:
        _open(observer, "ref", e, state, oi)
        observer.say("read {} from {}.{}, as {}", oi, e.x.name, e.name, T)
        _static_field(observer, e, state, field)
        observer.premise("residual", e.span, "{} ⇓ {}", field.type, T)
        _accounts(observer, mu, oi, [], [T])


def swap(observer: Observer, e: il.Swap, state: State, mu: Store, field: Field, oi: Value) -> None:
    env, depth = state[ENV], depth_of(state[CALL])
    o, l2 = env[e.x].value, env[e.ys[0]]
    observer.write(0, HOLE, UNSET, oi, ((o, e.name), (depth, e.x.key)))
    observer.write(o, e.name, oi, l2.value, ((depth, e.ys[0].key),))
    if field.type.permission:
        holder = make(FieldOf, (o, e.name))
        observer.carry(oi, HOLE, ((oi, holder),))
        observer.carry(l2.value, holder, ((l2.value, l2),))
        flows.handed_on(observer, "swapped out of a field", state, mu, oi, holder, HOLE, l2)
        if l2.value != oi:
            flows.handed_on(observer, "swapped into a field", state, mu, l2.value, l2, holder)
    if observer.derives:
        _open(observer, "swap", e, state, oi)
        observer.say("swapped {} into {}.{}, in place of {}", l2.value, o, e.name, oi)
        _static_field(observer, e, state, field)
        _looked_up(observer, e.ys[0], l2)
        observer.premise("store", None, "μ′({}) = {}", o, lambda: _contents(mu, o))


def update(observer: Observer, e: il.Update, state: State, mu: Store) -> None:
    l = state[ENV][e.x]
    o = l.value
    C, os, _ = state[STORE][o]
    observer.write(o, CLASS, C, e.cls, ((depth_of(state[CALL]), e.x.key),))
    observer.write(0, HOLE, UNSET, None, ())
    for field in C.fields:
        if field.name not in e.cls.field_named:
            observer.write(o, field.name, os[field.place], UNSET, ())
    flows.filled(observer, e.ys, state, mu, o, {field: os[field.place] for field in C.fields})
    if observer.derives:
        _open(observer, "update", e, state, None)
        observer.say("turned {} into {}, through {}", lambda: show_value(state[STORE], o), o, e.x.name)
        _static_target(observer, e, state)
        observer.premise("writable", e.span, "{} may write, and {} is within its guarantee", e.x.name, e.cls)
        observer.premise("store", None, "μ′({}) = {}", o, lambda: _contents(mu, o))
        for field in C.fields:
            if field.type.permission:
                _accounts(observer, mu, os[field.place], [field.type], [])


def invoke(observer: Observer, e: il.Invoke, state: State, method: Method) -> None:
    env, depth = state[ENV], depth_of(state[CALL])
    pairs = list(zip(method.body.parameters, (e.x, *e.ys), strict=True))
    for x, y in pairs:
        observer.write(depth + 1, x.key, UNSET, env[y].value, ((depth, y.key),))
    if observer.derives:
        mu = state[STORE]
        substitution = ", ".join(f"l{env[y].number}/{x.name}" for x, y in pairs)
        observer.open("invoke", e.span, "{} → [{}]e", operation(e, substituted(env)), substitution)
        _static_target(observer, e, state)
        C = mu[env[e.x].value].cls
        observer.premise("declared", e.span, "method({}, {}) = {} {{ return e; }}", e.name, C, method)
        arguments = ", ".join(f"{x.name} = {show_value(mu, env[y].value)}" for x, y in pairs)
        observer.say("called {}, with {}", method.body.name, arguments)


def rel(observer: Observer, e: il.Release, state: State, mu: Store, l: Indirect) -> None:
    if e.type.permission:
        flows.moved(observer, "released", state, mu, l.value, l)
    if observer.derives:
        _open(observer, "rel", e, state, None)
        _looked_up(observer, e.x, l)
        _accounts(observer, mu, l.value, [e.type], [])
        if e.type.permission:
            observer.say("released {}, and with it {} on {}", e.x.title, e.type.permission, l.value)
        else:
            observer.say("released {}, which held no permission", e.x.title)


def assert_(observer: Observer, e: il.Assert, state: State, mu: Store, l: Indirect) -> None:
    P1, P2 = e.T1.permission, e.T2.permission
    if P1 != P2:
        if P2:
            flows.made(observer, l.value, l, e.T2, l)
        flows.moved(observer, "weakened" if P2 else "given up", state, mu, l.value, l)
    observer.write(0, HOLE, UNSET, None, ())
    if observer.derives:
        _open(observer, "assert", e, state, None)
        _looked_up(observer, e.x, l)
        if (e.T1, e.T2) != (VOID, DYN):
            observer.premise("split", e.span, "{} ⇛ {}", e.T1, e.T2)
        _accounts(observer, mu, l.value, [e.T1], [e.T2])
        if P1 == P2:
            observer.say("took {} as {}, which changed no permission", e.x.name, e.T2)
        elif P2:
            observer.say("left {} with {} on {}, in place of {}", e.x.name, P2, l.value, P1)
        else:
            observer.say("made {} Dyn, giving up {} on {}", e.x.name, P1, l.value)


def hold(observer: Observer, e: il.Hold, state: State, mu: Store, held: Indirect) -> None:
    env = state[ENV]
    l = env[e.x]
    observer.carry(depth_of(state[CALL]), e.merge.held.key, ((depth_of(state[CALL]), e.x.key),))
    if e.T2.permission:
        flows.made(observer, l.value, held, e.T2, l)
        flows.retyped(observer, l, e.T1, e.T3)
        flows.moved(observer, "held back", state, mu, l.value, l, held)
    if observer.derives:
        merge = operation(e.merge, substituted(env.set(e.merge.held, held)))
        observer.open("hold", e.span, "{}(e) → {}(e)", operation(e, substituted(env)), merge)
        observer.say("held {} on {} back from {}, which kept {}", e.T2, l.value, e.x.name, e.T3)
        _looked_up(observer, e.x, l)
        observer.premise("split", e.span, "{} ⇛ {} / {}", e.T1, e.T2, e.T3)
        observer.premise("fresh", None, "l{} ∉ dom(ρ), and ρ′ = ρ[l{} ↦ {}]", held.number, held.number, l.value)
        _accounts(observer, mu, l.value, [e.T1], [e.T2, e.T3])


def merge(observer: Observer, e: il.Merge, state: State, mu: Store) -> None:
    _, v, env, _, _, _ = state
    held, l = env[e.held], env[e.x]
    if e.T3.permission != e.T2.permission:
        flows.made(observer, l.value, l, e.T3, held)
    if e.T1.permission:
        flows.moved(observer, "merged", state, mu, l.value, held, l)
    if observer.derives:
        observer.open("merge", e.span, "{}({}) → {}", lambda: operation(e, substituted(env)), v, v)
        observer.say("merged the held {} back into {}, which became {}", e.T1, e.x.name, e.T3)
        _looked_up(observer, e.x, l)
        observer.premise("merge", e.span, "{} / {} ⇛ {}", e.T1, e.T2, e.T3)
        _accounts(observer, mu, l.value, [e.T1, e.T2], [e.T3])


# The dynamic rules open their judgement before their premises, any of which may fail.


def begin_check(observer: Observer, rule: str, e: Term, env: Environment, x: Variable) -> None:
    observer.open(rule, e.span, "{}", operation(e, substituted(env)))
    _looked_up(observer, x, env[x])


def target(observer: Observer, e: Term, mu: Store, l: Indirect) -> None:
    observer.premise("object", e.span, "μ({}) = {}", l.value, lambda: _contents(mu, l.value))


def assert_d(observer: Observer, e: il.AssertD, state: State, mu: Store, l: Indirect) -> None:
    T, P = e.T2, e.T2.permission
    if P and e.T1.permission != P:
        flows.made(observer, l.value, l, T)
        flows.moved(observer, "acquired by a run-time check", state, mu, l.value, l)
    observer.write(0, HOLE, UNSET, None, ())
    if observer.derives:
        if P:
            _compatible(observer, e, P, mu, l)
            observer.say("checked that {} can be {}, and gave it {} on {}", e.x.name, T, P, l.value)
        else:
            observer.say("took {} as Dyn, which needs no check", e.x.name)
        _accounts(observer, mu, l.value, [e.T1], [T])
        observer.close(" → void")


def _compatible(observer: Observer, e: il.AssertD, P: Permission, mu: Store, l: Indirect) -> None:
    others = [Q for Q, holders in mu[l.value].permissions.items() if len(holders) > 1 or l not in holders]
    for Q in sorted(others, key=str):
        observer.premise("compatible", e.span, "{} ↔ {}", P, Q)
    if not others:
        observer.premise("compatible", e.span, "no other permission on {} is outstanding", l.value)


def ref_d(observer: Observer, e: il.RefD, state: State, field: Field, oi: Value) -> None:
    o = state[ENV][e.x].value
    observer.carry(0, HOLE, ((o, e.name), (depth_of(state[CALL]), e.x.key)))
    if observer.derives:
        observer.premise("field", e.span, "{} {} ∈ fields({})", field.type, e.name, state[STORE][o].cls)
        observer.say("read {} from {}.{}, with no permission", oi, e.x.name, e.name)
        observer.close(" → {}", oi)


def invoke_d(observer: Observer, e: il.InvokeD, env: Environment, method: Method, code: Term) -> None:
    observer.premise("arity", e.span, "{} = {}, the number of parameters", len(e.ys), len(e.ys))
    observer.say("found {} in {}, and generated the checks for a call of it", method.body.name, env[e.x].value)
    _generated(observer, env, code)


def swap_d(observer: Observer, e: il.SwapD, state: State, G: Class, code: Term) -> None:
    o = state[ENV][e.x].value
    C = state[STORE][o].cls
    observer.premise("field", e.span, "{} {} ∈ fields({})", C.field_named[e.name].type, e.name, C)
    _chosen_guarantee(observer, state, o, G, "the object's class")
    observer.say("found {} in {}, and generated the checks for a swap under shared({})", e.name, o, G)
    _generated(observer, state[ENV], code)


def update_d(observer: Observer, e: il.UpdateD, state: State, G: Class, code: Term) -> None:
    o = state[ENV][e.x].value
    _chosen_guarantee(observer, state, o, G, "the join of the two classes")
    observer.premise("guarantee", e.span, "{} <: {}", e.cls, G)
    observer.say("generated the check for an update of {} under shared({})", o, G)
    _generated(observer, state[ENV], code)


def _generated(observer: Observer, env: Environment, code: Term) -> None:
    observer.close(" → {}", lambda: beginning(code, substituted(env)))


def _chosen_guarantee(observer: Observer, state: State, o: Value, G: Class, otherwise: str) -> None:
    if shared_guarantee(state[STORE][o].permissions):
        observer.premise("choice", None, "G = {}, since shared({}) ∈ R", G, G)
    else:
        observer.premise("choice", None, "G = {}, {}, since R has no shared permission", G, otherwise)


def _open(observer: Observer, rule: str, e: Term, state: State, result: Value) -> None:
    observer.open(rule, e.span, "{} → {}", lambda: operation(e, substituted(state[ENV])), result)


def _looked_up(observer: Observer, x: Variable, l: Indirect, mu: Store | None = None) -> None:
    value = show_value(mu, l.value) if mu else l.value
    observer.premise("lookup", None, "ρ(l{}) = {}, where l{} is {}", l.number, value, l.number, x.name)


def _static_target(observer: Observer, e: il.Access | il.Update, state: State) -> None:
    l, before = state[ENV][e.x], state[STORE]
    _looked_up(observer, e.x, l, before)
    observer.premise("store", None, "μ({}) = {}", show_value(before, l.value), _contents(before, l.value))


def _static_field(observer: Observer, e: il.Access, state: State, field: Field) -> None:
    _static_target(observer, e, state)
    observer.premise(
        "declared", e.span, "{} {} ∈ fields({})", field.type, e.name, state[STORE][state[ENV][e.x].value].cls
    )


def _contents(mu: Store, o: Value) -> str:
    C, os, R = mu[o]
    return f"{C}({shorten(', '.join(show_value(mu, v) for v in os), 60)}) {counted(R)}"


def _accounts(observer: Observer, mu: Store, v: Value, subtracted: Sequence[Type], added: Sequence[Type]) -> None:
    name = show_value(mu, v)
    sums = "".join([f" − {name}:{T}" for T in subtracted] + [f" + {name}:{T}" for T in added])
    if any(T.permission for T in (*subtracted, *added)):
        observer.premise("account", None, "μ′ = μ{}, so R = {}", sums, counted(mu[v].permissions))
    else:
        observer.premise("account", None, "μ′ = μ{} = μ", sums)
