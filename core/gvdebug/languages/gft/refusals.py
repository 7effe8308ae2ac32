"""The wording of the errors of source typing."""

from gvdebug.calculus import Rejected, Span
from gvdebug.languages.gft.classes import Class, subclass
from gvdebug.languages.gft.declarations import ClassTable
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, Type, subpermission
from gvdebug.text.display import count, listed, shorten
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import refusal

_MOST_NAMES = 4


def repeated(rule: str, span: Span, name: str) -> Rejected:
    message = f"`{name}` is already an operand here, and each operand needs a permission of its own"
    return refusal(rule, span, message, f"make a second reference first, with `let other = {name} in`")


def no_split(rule: str, span: Span, need: str, T1: Type, T2: Type) -> Rejected:
    """T1 ⇛ T2 does not hold. `need` reads on with "as T2"."""
    if isinstance(T1, Static) and isinstance(T2, Static):
        if subpermission(T1.permission, T2.permission):
            reason = f"{T1.cls} is not a subclass of {T2.cls}"
        else:
            reason = f"{T1.permission} does not yield {T2.permission}"
    else:
        reason = "only Void converts to or from Void" if VOID in (T1, T2) else "Dyn has no permission to split"
    downwards = isinstance(T2, Static) and (T1 is DYN or (isinstance(T1, Static) and subclass(T2.cls, T1.cls)))
    help = f"an earlier `assert<{T2}>` would leave this to run time" if downwards and rule != "sub<=" else ""
    return refusal(rule, span, f"{need} as {T2}, but it is {T1}: {reason}", help, wanted=str(T2), found=str(T1))


def read_only(rule: str, span: Span, name: str, P: Permission) -> Rejected:
    message = f"`{name}` has only {P} here, and writing needs a full or shared permission"
    return refusal(rule, span, message, "a `hold` keeps a permission that a call or a `let` would take for good")


def no_member(rule: str, span: Span, x: str, T: Static, kind: str, name: str, table: ClassTable) -> Rejected:
    """In a typestate program the usual cause is the wrong state, so this names the states that have the member."""

    def has(C: Class | None) -> bool:
        return C is not None and name in (C.field_named if kind == "field" else C.methods)

    states = [C.name for C in table.classes.values() if has(C) and not has(C.parent)][:_MOST_NAMES]
    help = f"`{name}` is a {kind} of {listed(states)}" if states else ""
    return refusal(rule, span, f"`{x}` is {T} here, and {wording.no_member(T.cls, kind, name)}", help)


def field_count(rule: str, span: Span, C: Class, given: int) -> Rejected:
    names = shorten(", ".join(field.name for field in C.fields), 60)
    fields = count(len(C.fields), "field") + (f" ({names})" if names else "")
    return refusal(rule, span, f"{C} has {fields}, but is given {count(given, 'operand')}")
