"""The wording of the errors of source typing."""

from gvdebug.calculus import Rejected, Span
from gvdebug.languages.gft.classes import Class, Method, subclass
from gvdebug.languages.gft.declarations import ClassTable, refusal
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, Type, subpermission
from gvdebug.text.display import count, listed, shorten

_MOST_NAMES = 4


def unbound(rule: str, span: Span, name: str) -> Rejected:
    message = "there is no `this` outside a method" if name == "this" else f"there is no variable {name} here"
    return refusal(rule, span, message)


def repeated(rule: str, span: Span, name: str) -> Rejected:
    message = f"{name} is already an operand here, and each operand needs a permission of its own"
    return refusal(rule, span, message, f"help: make a second reference first, with `let other = {name} in`")


def no_split(rule: str, span: Span, need: str, T1: Type, T2: Type) -> Rejected:
    """T1 ⇛ T2 does not hold. `need` reads on with "as T2"."""
    notes = [f"wanted: {T2}", f"found: {T1}"]
    if isinstance(T1, Static) and isinstance(T2, Static):
        if subpermission(T1.permission, T2.permission):
            reason = f"{T1.cls} is not a subclass of {T2.cls}"
        else:
            reason = f"{T1.permission} does not yield {T2.permission}"
    else:
        reason = "only Void converts to or from Void" if VOID in (T1, T2) else "Dyn has no permission to split"
    downwards = isinstance(T2, Static) and (T1 is DYN or (isinstance(T1, Static) and subclass(T2.cls, T1.cls)))
    if downwards and rule != "sub<=":
        notes.append(f"help: an earlier `assert<{T2}>` would leave this to run time")
    return refusal(rule, span, f"{need} as {T2}, but it is {T1}: {reason}", *notes)


def read_only(rule: str, span: Span, name: str, P: Permission) -> Rejected:
    message = f"{name} has only {P} here, and writing needs a full or shared permission"
    return refusal(rule, span, message, "help: a `hold` keeps a permission that a call or a `let` would take for good")


def no_member(rule: str, span: Span, x: str, T: Static, kind: str, name: str, table: ClassTable) -> Rejected:
    """In a typestate program the usual cause is the wrong state, so this names the states that have the member."""

    def has(C: Class | None) -> bool:
        return C is not None and name in (C.field_named if kind == "field" else C.methods)

    states = [C.name for C in table.classes.values() if has(C) and not has(C.parent)][:_MOST_NAMES]
    notes = [f"help: {name} is a {kind} of {listed(states)}"] if states else []
    return refusal(rule, span, f"{x} is {T} here, and {T.cls} has no {kind} {name}", *notes)


def arity(span: Span, method: Method, given: int) -> Rejected:
    wanted = count(len(method.changes) - 1, "argument")
    return refusal("invoke=>", span, f"{method.owner}.{method.name} takes {wanted}, not {given}")


def field_count(rule: str, span: Span, C: Class, given: int) -> Rejected:
    names = shorten(", ".join(field.name for field in C.fields), 60)
    fields = count(len(C.fields), "field") + (f" ({names})" if names else "")
    return refusal(rule, span, f"{C} has {fields}, but is given {count(given, 'operand')}")
