"""The side conditions that can be false, in the user's words. Each takes the state that is stuck."""

from collections.abc import Sized

from gvdebug.calculus import Ref, Stuck
from gvdebug.languages.jrw.classes import Method, Type
from gvdebug.languages.jrw.notation import show_value
from gvdebug.languages.jrw.state import State, Value, is_field_copy, register, vtype
from gvdebug.languages.jrw.syntax import Call, Cast, FieldRead, FieldWrite, Term, Variable
from gvdebug.text.display import count
from gvdebug.toolkit import wording

_ATTEMPTS: dict[type[Term], str] = {
    FieldRead: "read the field",
    FieldWrite: "write the field",
    Call: "call",
    Cast: "cast to",
}


def null_operand(s: State) -> Stuck:
    t = s.K.term
    operand = t.parts[0]
    return Stuck(
        "non-null",
        "H(null) = (C, Eo)",
        f"cannot {_ATTEMPTS[type(t)]} `{t.name or t.cls}`, because `{operand}` is null",
        wanted="an object",
        found="null",
        help=_null_help(s, t, operand),
        detail=operand.span,
        cells=[register(s.K.height)],
    )


def _null_help(s: State, t: Term, operand: Term) -> str:
    x = operand.name
    if isinstance(operand, Variable) and is_field_copy(s.E, x, s.E[x].level, s.H):
        this = s.E["this"].value
        if isinstance(this, Ref) and (live := s.H[this.number][1][x].value):
            return f"`{x}` is this body's copy of the field; `this.{x}` is the field itself, and holds {live}"
    return "unlike in Java, null cannot be cast" if isinstance(t, Cast) else ""


def unbound(s: State) -> Stuck:
    t = s.K.term
    x = t.name
    return Stuck(
        "bound",
        f"E({x}) = v" if isinstance(t, Variable) else f"{x} ∈ Dom(E)",
        f"there is no variable `{x}` in {s.frame.name}",
        help="a body sees only `this`, the fields, its parameters and its own variables" if s.frame.method else "",
        cells=(),
    )


def no_field(s: State, o: Ref, C: Type) -> Stuck:
    f = s.K.term.name
    return Stuck("field", f"{f} ∈ Fields({C})", wording.no_member(o, "field", f), cells=[register(s.K.height)])


def no_method(s: State, o: Ref, C: Type) -> Stuck:
    m = s.K.term.name
    return Stuck("method", f"{m} ∈ Methods({C})", wording.no_member(o, "method", m), cells=[register(s.K.height)])


def arity(method: Method, arguments: Sized) -> Stuck:
    return Stuck(
        "arity",
        f"|x̄| = {len(method.parameters)} = |v̄| = {len(arguments)}",
        wording.wrong_arity(method.title, len(method.parameters), len(arguments)),
        wanted=count(len(method.parameters), "argument"),
        found=count(len(arguments), "argument"),
        help="" if method.declaration else f"`{method.owner}` declares no constructor, and none is inherited",
        cells=(),
    )


def no_result(s: State) -> Stuck:
    return Stuck(
        "result",
        "• ≠ •",
        f"`{s.frame.name}` ended without a `return`",
        wanted="an object or null",
        found="•",
        cells=[register(s.K.height + len(s.K.values) - 1)],
    )


def constructor_result(s: State) -> Stuck:
    found = show_value(s.K.values[-1])
    return Stuck(
        "no-result",
        f"{found} = •",
        f"the constructor of `{s.K.term.cls}` returned {found}, and a constructor must return nothing",
        wanted="•",
        found=found,
        cells=[register(s.K.height + len(s.K.values) - 1)],
    )


def bad_cast(s: State, o: Ref) -> Stuck:
    C = s.K.term.cls
    return Stuck(
        "subclass",
        f"{o.cls} ≼ {C}",
        f"{o} cannot be cast to `{C}`",
        wanted=f"`{C}` or a subclass",
        found=str(o),
        cells=[register(s.K.height)],
    )


def ill_typed_assignment(s: State, v: Value) -> Stuck:
    x = s.K.term.name
    τ = s.E[x].dtype
    return Stuck(
        "type",
        f"VType({show_value(v)}) = {vtype(v, s.H)} ⊑ {τ} = DType({x})",
        f"`{x}` is declared as `{τ}` and cannot hold {show_value(v)}",
        wanted=f"`{τ}` or a subclass",
        found=show_value(v),
        cells=[register(s.K.height)],
    )
