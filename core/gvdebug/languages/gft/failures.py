"""What the five dynamic rules say when a premise is false, and the cells whose history explains it."""

from gvdebug.calculus import Stuck
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import CLASS
from gvdebug.languages.gft.classes import Class, Method
from gvdebug.languages.gft.holders import first_holders, holder_name
from gvdebug.languages.gft.internal import Role
from gvdebug.languages.gft.notation import show_value
from gvdebug.languages.gft.state import (
    ENV,
    STORE,
    FieldOf,
    Indirect,
    Multiset,
    Reference,
    State,
    Store,
    Value,
    depth_of,
)
from gvdebug.languages.gft.types import SHARED, Permission, Static, compatible
from gvdebug.text.display import count, listed
from gvdebug.toolkit import wording

_Check = il.Access | il.UpdateD | il.AssertD


def void_target(e: _Check, state: State) -> Stuck:
    _, _, env, call, _, _ = state
    message = f"{_subject(e)} is void, where an object is needed"
    cells = [(depth_of(call), e.x.key)]
    return Stuck("object", f"ρ(l{env[e.x].number}) ∈ dom(μ)", message, wanted="an object", found="void", cells=cells)


def void_parameter(e: il.AssertD, state: State) -> Stuck:
    message = f"{_subject(e)} would have to be Void, and a dynamic call cannot pass a Void argument"
    return Stuck("non-void", "Void ≠ Void", message, wanted="Void", found="Dyn", cells=())


def wrong_class(e: il.AssertD, state: State, T: Static) -> Stuck:
    mu, o = _object(e, state)
    message = f"{_subject(e)} must be {T}, but it is {show_value(mu, o)}"
    condition = f"{mu[o].cls} <: {T.cls}"
    return Stuck("class", condition, message, wanted=T.cls.name, found=mu[o].cls.name, cells=[(o, CLASS)])


def conflict(e: il.AssertD, state: State, T: Static, others: Multiset) -> Stuck:
    mu, o = _object(e, state)
    rivals = sorted((P for P in others if not compatible(T.permission, P)), key=str)
    holders = [holder for P in rivals for holder in first_holders(others[P])]
    held = listed([_held(mu, others, P) for P in rivals])
    return Stuck(
        "compatible",
        f"{T.permission} ↔ {rivals[0]}",
        f"{_subject(e)} needs {T.permission} on {show_value(mu, o)}, but {held}",
        wanted=str(T),
        found=", ".join(map(str, rivals)),
        help=_how_to_give_up(mu, holders[0]),
        cells=[(o, holder) for holder in holders],
    )


def no_field(e: il.Access, state: State) -> Stuck:
    mu, o = _object(e, state)
    C = mu[o].cls
    message = f"`{e.x.name}` is {show_value(mu, o)}, and {wording.no_member(C, 'field', e.name)}"
    wanted = f"a class with the field {e.name}"
    return Stuck("field", f"{e.name} ∈ fields({C})", message, wanted=wanted, found=C.name, cells=[(o, CLASS)])


def no_method(e: il.InvokeD, state: State) -> Stuck:
    mu, o = _object(e, state)
    C = mu[o].cls
    message = f"`{e.x.name}` is {show_value(mu, o)}, and {wording.no_member(C, 'method', e.name)}"
    condition, wanted = f"mdecl({e.name}, {C}) is defined", f"a class with the method {e.name}"
    return Stuck("method", condition, message, wanted=wanted, found=C.name, cells=[(o, CLASS)])


def arity(e: il.InvokeD, state: State, method: Method) -> Stuck:
    _, o = _object(e, state)
    n = len(method.changes) - 1
    wanted, found = count(n, "argument"), count(len(e.ys), "argument")
    message = wording.wrong_arity(method.body.name, n, len(e.ys))
    return Stuck("arity", f"{len(e.ys)} = {n}", message, wanted=wanted, found=found, cells=[(o, CLASS)])


def outside_guarantee(e: il.UpdateD, state: State, G: Class) -> Stuck:
    mu, o = _object(e, state)
    R, P = mu[o].permissions, Permission(SHARED, G)
    holders = first_holders(R[P])
    return Stuck(
        "guarantee",
        f"{e.cls} <: {G}",
        f"{show_value(mu, o)} cannot become {e.cls}, which is no {G}, while {_held(mu, R, P)}",
        wanted=f"a subclass of {G}",
        found=e.cls.name,
        help=_how_to_give_up(mu, holders[0]),
        cells=[(o, holder) for holder in holders],
    )


def _object(e: _Check, state: State) -> tuple[Store, Value]:
    return state[STORE], state[ENV][e.x].value


def _subject(e: _Check) -> str:
    """The target in the programmer's terms, with the operation that asks for it if the assert is not theirs."""
    name = "`" + e.x.name.removesuffix("'") + "`"
    match il.written(e):
        case il.InvokeD(name=m) if isinstance(e, il.AssertD):
            return f"for the call of `{m}`, {name}"
        case il.SwapD(name=f) if isinstance(e, il.AssertD):
            return f"for the swap of `{f}`, {name}"
        case il.UpdateD(cls=C) if isinstance(e, il.AssertD):
            return f"for the update to {C}, {name}"
    return "this value" if e.x.role is Role.PASSING else name


def _held(mu: Store, R: Multiset, P: Permission) -> str:
    names = [holder_name(mu, holder) for holder in first_holders(R[P])]
    more = [count(len(R[P]) - len(names), "other")] if len(R[P]) > len(names) else []
    return f"{listed(names + more)} {'holds' if len(R[P]) == 1 else 'hold'} {P}"


def _how_to_give_up(mu: Store, holder: Reference) -> str:
    if isinstance(holder, FieldOf):
        return f"a field keeps its permission until it is swapped out or {show_value(mu, holder.owner)} is updated"
    if not isinstance(holder, Indirect):
        return ""
    x = holder.variable
    return {
        Role.NAMED: f"`{x.name}` keeps its permission until its scope ends, or until `assert<Dyn>({x.name})`",
        Role.DISCARDED: "`e1; e2` keeps the permission of e1 until e2 ends; `let x : Dyn = e1 in e2` gives it up",
        Role.HELD: f"the hold on line {x.span.line} keeps its permission until its body ends",
        Role.PASSING: "",
    }[x.role]
