"""What each rule of `machine` tells an observer. `state` is the one before the step and `mu` the store after it."""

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
from gvdebug.languages.gft.types import DYN, VOID, Static, Type
from gvdebug.text.display import shorten
from gvdebug.toolkit.tuples import make

_FROM_RESULT = (RESULT,)


def lookup_binder(observer: Observer, e: il.Take, state: State, l: Indirect) -> None:
    observer.open("lookup-binder", e.span, "l{} → {}", l.number, l.value)
    if type(e.into) is il.Return:
        observer.say("returned {} from {}", l.value, e.code.name)
    else:
        observer.say("passed on {} as the value of this expression", l.value)
    observer.carry(0, HOLE, ((depth_of(state[CALL]), e.x.key),))
    if e.type.permission:
        observer.carry(l.value, HOLE, ((l.value, l),))
    if observer.derives:
        _looked_up(observer, e.x, l)


def lookup_obj(observer: Observer, e: il.Split, state: State, mu: Store, l: Indirect) -> None:
    _open(observer, "lookup-obj", e, state, l.value)
    if e.T2.permission:
        observer.say("split {} on {} off {}, which kept {}", e.T2.permission, l.value, e.x.name, e.T3.permission)
        flows.made(observer, l.value, HOLE, e.T2, l)
        flows.retyped(observer, l, e.T1, e.T3)
        flows.moved(observer, "split", state, mu, l.value, l, HOLE)
    else:
        observer.say("took {} from {}, with no permission", l.value, e.x.name)
    observer.carry(0, HOLE, ((depth_of(state[CALL]), e.x.key),))
    if observer.derives:
        _looked_up(observer, e.x, l)
        observer.premise("split", e.span, "{} ⇛ {} / {}", e.T1, e.T2, e.T3)
        _accounts(observer, mu, l.value, [e.T1], [e.T2, e.T3])


def sequence(observer: Observer, e: il.Let) -> None:
    observer.open("let", e.span, "void; e → e")
    observer.say("went on to what follows a `;` of the translation")


def let(observer: Observer, e: il.Let, state: State, mu: Store, l: Indirect) -> None:
    x, v = l.variable, l.value
    observer.open("let", e.span, "let {} = {} in e → [l{}/{}]e", x.name, v, l.number, x.name)
    if x.role is Role.DISCARDED:
        observer.say("set {} aside as {}, until what follows the `;` ends", v, e.type)
    else:
        observer.say("bound {} to {}, as {}", x.name, v, e.type)
    if x.role is Role.PASSING:
        observer.carry(depth_of(state[CALL]), x.key, _FROM_RESULT)
    else:
        observer.write(depth_of(state[CALL]), x.key, UNSET, v, _FROM_RESULT)
    if e.type.permission:
        observer.carry(v, l, ((v, HOLE),))
        if x.role is not Role.PASSING:
            flows.moved(observer, "bound to a variable", state, mu, v, HOLE, l, same_members=True)
    if observer.derives:
        observer.premise("fresh", None, "l{} ∉ dom(ρ), and ρ′ = ρ[l{} ↦ {}]", l.number, l.number, v)


def new(observer: Observer, e: il.New, state: State, mu: Store, o: ObjectRef) -> None:
    _open(observer, "new", e, state, o)
    observer.say("allocated {}, with {}", o, e.type.permission)
    observer.write(o, CLASS, UNSET, e.type.cls, ())
    observer.write(0, HOLE, UNSET, o, ())
    flows.made(observer, o, HOLE, e.type)
    flows.moved(observer, "made by `new`", state, mu, o, HOLE)
    flows.filled(observer, e.ys, state, mu, o, {})
    if observer.derives:
        observer.premise("fresh", None, "{} ∉ dom(μ), and μ′({}) = {}", o, o, lambda: _contents(mu, o))


def ref(observer: Observer, e: il.Ref, state: State, mu: Store, field: Field, oi: Value, T: Type) -> None:
    l = state[ENV][e.x]
    _open(observer, "ref", e, state, oi)
    observer.say("read {} from {}.{}, as {}", oi, e.x.name, e.name, T)
    observer.carry(0, HOLE, ((l.value, e.name), (depth_of(state[CALL]), e.x.key)))
    if T.permission:
        flows.made(observer, oi, HOLE, T, make(FieldOf, (l.value, e.name)))
        flows.moved(observer, "split off a field", state, mu, oi, HOLE)
    if observer.derives:
        _static_field(observer, e, state, field)
        observer.premise("residual", e.span, "{} ⇓ {}", field.type, T)
        _accounts(observer, mu, oi, [], [T])


def swap(observer: Observer, e: il.Swap, state: State, mu: Store, field: Field, oi: Value) -> None:
    env, depth = state[ENV], depth_of(state[CALL])
    o, l2 = env[e.x].value, env[e.ys[0]]
    _open(observer, "swap", e, state, oi)
    observer.say("swapped {} into {}.{}, in place of {}", l2.value, o, e.name, oi)
    observer.write(0, HOLE, UNSET, oi, ((o, e.name), (depth, e.x.key)))
    observer.write(o, e.name, oi, l2.value, ((depth, e.ys[0].key),))
    if field.type.permission:
        holder = make(FieldOf, (o, e.name))
        observer.carry(oi, HOLE, ((oi, holder),))
        observer.carry(l2.value, holder, ((l2.value, l2),))
        flows.moved(observer, "swapped out of a field", state, mu, oi, holder, HOLE, l2, same_members=True)
        if l2.value != oi:
            flows.moved(observer, "swapped into a field", state, mu, l2.value, l2, holder, same_members=True)
    if observer.derives:
        _static_field(observer, e, state, field)
        _looked_up(observer, e.ys[0], l2)
        observer.premise("store", None, "μ′({}) = {}", o, lambda: _contents(mu, o))


def update(observer: Observer, e: il.Update, state: State, mu: Store) -> None:
    l = state[ENV][e.x]
    o = l.value
    C, os, _ = state[STORE][o]
    _open(observer, "update", e, state, None)
    observer.say("turned {} into {}, through {}", lambda: show_value(state[STORE], o), o, e.x.name)
    observer.write(o, CLASS, C, e.cls, ((depth_of(state[CALL]), e.x.key),))
    observer.write(0, HOLE, UNSET, None, ())
    for field in C.fields:
        if field.name not in e.cls.field_named:
            observer.write(o, field.name, os[field.place], UNSET, ())
    flows.filled(observer, e.ys, state, mu, o, {field: os[field.place] for field in C.fields})
    if observer.derives:
        _static_target(observer, e, state)
        observer.premise("writable", e.span, "{} may write, and {} is within its guarantee", e.x.name, e.cls)
        observer.premise("store", None, "μ′({}) = {}", o, lambda: _contents(mu, o))
        for field in C.fields:
            if field.type.permission:
                _accounts(observer, mu, os[field.place], [field.type], [])


def invoke(observer: Observer, e: il.Invoke, state: State, method: Method) -> None:
    env, depth, body = state[ENV], depth_of(state[CALL]), method.body
    operands = (e.x, *e.ys)

    def substitution() -> str:
        return ", ".join(f"l{env[y].number}/{x.name}" for x, y in zip(body.parameters, operands, strict=True))

    def arguments() -> str:
        pairs = zip(body.parameters, operands, strict=True)
        return ", ".join(f"{x.name} = {show_value(state[STORE], env[y].value)}" for x, y in pairs)

    observer.open("invoke", e.span, "{} → [{}]e", lambda: operation(e, substituted(env)), substitution)
    observer.say("called {}, with {}", body.name, arguments)
    for x, y in zip(body.parameters, operands, strict=True):
        observer.write(depth + 1, x.key, UNSET, env[y].value, ((depth, y.key),))
    if observer.derives:
        _static_target(observer, e, state)
        C = state[STORE][env[e.x].value].cls
        observer.premise("declared", e.span, "method({}, {}) = {} {{ return e; }}", e.name, C, method)


def rel(observer: Observer, e: il.Release, state: State, mu: Store, l: Indirect) -> None:
    _open(observer, "rel", e, state, None)
    if e.type.permission:
        observer.say("released {}, and with it {} on {}", e.x.title, e.type.permission, l.value)
        flows.moved(observer, "released", state, mu, l.value, l)
    else:
        observer.say("released {}, which held no permission", e.x.title)
    if observer.derives:
        _looked_up(observer, e.x, l)
        _accounts(observer, mu, l.value, [e.type], [])


def assert_(observer: Observer, e: il.Assert, state: State, mu: Store, l: Indirect) -> None:
    _open(observer, "assert", e, state, None)
    if e.T1.permission == e.T2.permission:
        observer.say("took {} as {}, which changed no permission", e.x.name, e.T2)
    elif e.T2.permission:
        observer.say("left {} with {} on {}, in place of {}", e.x.name, e.T2.permission, l.value, e.T1.permission)
        flows.retyped(observer, l, e.T1, e.T2)
        flows.moved(observer, "weakened", state, mu, l.value, l)
    else:
        observer.say("made {} Dyn, giving up {} on {}", e.x.name, e.T1.permission, l.value)
        flows.moved(observer, "given up", state, mu, l.value, l)
    observer.write(0, HOLE, UNSET, None, ())
    if observer.derives:
        _looked_up(observer, e.x, l)
        if (e.T1, e.T2) != (VOID, DYN):
            observer.premise("split", e.span, "{} ⇛ {}", e.T1, e.T2)
        _accounts(observer, mu, l.value, [e.T1], [e.T2])


def hold(observer: Observer, e: il.Hold, state: State, mu: Store, held: Indirect) -> None:
    env = state[ENV]
    l = env[e.x]

    def reduction() -> str:
        return (
            f"{operation(e, substituted(env))}(e) → {operation(e.merge, substituted(env.set(e.merge.held, held)))}(e)"
        )

    observer.open("hold", e.span, "{}", reduction)
    observer.say("held {} on {} back from {}, which kept {}", e.T2, l.value, e.x.name, e.T3)
    observer.carry(depth_of(state[CALL]), e.merge.held.key, ((depth_of(state[CALL]), e.x.key),))
    if e.T2.permission:
        flows.made(observer, l.value, held, e.T2, l)
        flows.retyped(observer, l, e.T1, e.T3)
        flows.moved(observer, "held back", state, mu, l.value, l, held)
    if observer.derives:
        _looked_up(observer, e.x, l)
        observer.premise("split", e.span, "{} ⇛ {} / {}", e.T1, e.T2, e.T3)
        observer.premise("fresh", None, "l{} ∉ dom(ρ), and ρ′ = ρ[l{} ↦ {}]", held.number, held.number, l.value)
        _accounts(observer, mu, l.value, [e.T1], [e.T2, e.T3])


def merge(observer: Observer, e: il.Merge, state: State, mu: Store) -> None:
    _, v, env, _, _, _ = state
    held, l = env[e.held], env[e.x]
    observer.open("merge", e.span, "{}({}) → {}", lambda: operation(e, substituted(env)), v, v)
    observer.say("merged the held {} back into {}, which became {}", e.T1, e.x.name, e.T3)
    if e.T3.permission != e.T2.permission:
        flows.made(observer, l.value, l, e.T3, held)
    if e.T1.permission:
        flows.moved(observer, "merged", state, mu, l.value, held, l)
    if observer.derives:
        _looked_up(observer, e.x, l)
        observer.premise("merge", e.span, "{} / {} ⇛ {}", e.T1, e.T2, e.T3)
        _accounts(observer, mu, l.value, [e.T1, e.T2], [e.T3])


# The dynamic rules open their judgement before their premises, any of which may fail.


def begin_check(observer: Observer, rule: str, e: Term, env: Environment, x: Variable) -> None:
    observer.open(rule, e.span, "{}", lambda: operation(e, substituted(env)))
    if observer.derives:
        _looked_up(observer, x, env[x])


def target(observer: Observer, e: Term, mu: Store, l: Indirect) -> None:
    observer.premise("object", e.span, "μ({}) = {}", l.value, lambda: _contents(mu, l.value))


def assert_d(observer: Observer, e: il.AssertD, state: State, mu: Store, l: Indirect) -> None:
    T = e.T2
    if isinstance(T, Static):
        observer.say("checked that {} can be {}, and gave it {} on {}", e.x.name, T, T.permission, l.value)
        if T.permission != e.T1.permission:
            flows.made(observer, l.value, l, T)
            flows.moved(observer, "acquired by a run-time check", state, mu, l.value, l)
    else:
        observer.say("took {} as Dyn, which needs no check", e.x.name)
    observer.write(0, HOLE, UNSET, None, ())
    if observer.derives:
        if isinstance(T, Static):
            others = [P for P, holders in mu[l.value].permissions.items() if len(holders) > 1 or l not in holders]
            for P in sorted(others, key=str):
                observer.premise("compatible", e.span, "{} ↔ {}", T.permission, P)
            if not others:
                observer.premise("compatible", e.span, "no other permission on {} is outstanding", l.value)
        _accounts(observer, mu, l.value, [e.T1], [T])
    observer.close(" → void")


def ref_d(observer: Observer, e: il.RefD, state: State, field: Field, oi: Value) -> None:
    o = state[ENV][e.x].value
    observer.premise("field", e.span, "{} {} ∈ fields({})", field.type, e.name, state[STORE][o].cls)
    observer.say("read {} from {}.{}, with no permission", oi, e.x.name, e.name)
    observer.carry(0, HOLE, ((o, e.name), (depth_of(state[CALL]), e.x.key)))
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
