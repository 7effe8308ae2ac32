"""The operational semantics (Appendix B), one function a rule.

A rule with n premises of the form t ⇓ v is called n + 1 times. `s.K.values` has the values of those that are
finished, and the rule goes on to the next or concludes.

    s  the state        t  the term         E  an environment    H  the heap
    v  a value          o  an object        Eo its environment   C, D  classes
    x  a variable       f  a field          m  a method          •  `BULLET`
"""

from collections.abc import Callable
from typing import TypeAlias

from gvdebug.calculus import Observer, Ref
from gvdebug.languages.jrw import failures, reporting, syntax
from gvdebug.languages.jrw.classes import is_below
from gvdebug.languages.jrw.rewriting import Code
from gvdebug.languages.jrw.state import (
    BULLET,
    State,
    Value,
    conclude,
    enter_block,
    enter_body,
    evaluate,
    fresh_record,
    leave_block,
    leave_body,
    updated,
    vtype,
    with_environment,
    with_heap,
)
from gvdebug.languages.jrw.syntax import Term
from gvdebug.toolkit.tuples import make

Values: TypeAlias = tuple[Value, ...]
Rule: TypeAlias = Callable[[Code, State, Term, Values, Observer | None], State]


def step(code: Code, s: State, observer: Observer | None) -> State | None:
    t, values, _, _, _, parent = s.K
    if parent is None:
        return None
    if not (observer and observer.derives):
        return RULES[type(t)](code, s, t, values, observer)
    observer.open(rule_name(t, values), t.span, "{}", t)
    after = RULES[type(t)](code, s, t, values, observer)
    reporting.outcome(observer, s, after)
    return after


def ee_null(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-Null: null ⇓ null"""
    if observer:
        reporting.null(observer, s)
    return conclude(s, None)


def ee_var(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-Var: x ⇓ E(x)"""
    binding = s.E.get(t.name)
    if binding is None:
        raise failures.unbound(s)
    if observer:
        reporting.variable_read(observer, s, binding)
    return conclude(s, binding.value)


def ee_fld(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-Fld: e.f ⇓ Eo(f)"""
    if not values:
        return evaluate(s, t.parts[0])
    o, f = _object(s, values[0], observer), t.name
    C, Eo = s.H[o.number]
    if f not in C.fields:
        raise failures.no_field(s, o, C)
    if observer:
        reporting.field_read(observer, s, o, Eo[f].value)
    return conclude(s, Eo[f].value)


def ee_mth(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-Mth: e.m(ē) ⇓ v, where the body gives v in [x̄\\v̄]∘Eo.

    The rule as printed reads H(o) in the initial heap, where o may not exist. Here it is read after the arguments.
    """
    if len(values) < len(t.parts):
        return evaluate(s, t.parts[len(values)])
    if len(values) == len(t.parts):
        o, arguments = _object(s, values[0], observer), values[1:]
        C, Eo = s.H[o.number]
        method = C.methods.get(t.name)
        if method is None:
            raise failures.no_method(s, o, C)
        if observer and observer.derives:
            reporting.method_found(observer, t, method, C)
        if len(arguments) != len(method.parameters):
            raise failures.arity(method, arguments)
        s = enter_body(s, method, Eo, arguments)
        if observer:
            reporting.call(observer, s, method, o, C, Eo)
        return evaluate(s, code.bodies[method])
    v = values[-1]
    if v is BULLET:
        raise failures.no_result(s)
    if observer:
        reporting.method_returned(observer, s, v)
    return conclude(leave_body(s), v)


def ee_new(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-New: new C(ē) ⇓ o, where o is fresh and the constructor gives • in [x̄\\v̄]∘Eo."""
    if len(values) < len(t.parts):
        return evaluate(s, t.parts[len(values)])
    if len(values) == len(t.parts):
        C = code.Δ[t.cls]
        constructor = C.constructor
        if observer and observer.derives:
            reporting.constructor_found(observer, t, C)
        if len(values) != len(constructor.parameters):
            raise failures.arity(constructor, values)
        o = make(Ref, (len(s.H) + 1, C.name))
        Eo = fresh_record(o, C)
        s = enter_body(with_heap(s, s.H.set(o.number, (C, Eo))), constructor, Eo, values)
        if observer:
            reporting.allocation(observer, s, o, C)
        return evaluate(s, code.bodies.get(constructor) or syntax.Skip(t.span))
    if values[-1] is not BULLET:
        raise failures.constructor_result(s)
    if observer:
        reporting.constructed(observer, s)
    return conclude(leave_body(s), s.E["this"].value)


def ee_cst(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """EE-Cst: (C)e ⇓ o, if the class of o is ≼ C."""
    if not values:
        return evaluate(s, t.parts[0])
    o = _object(s, values[0], observer)
    D, _ = s.H[o.number]
    if not is_below(D, code.Δ[t.cls]):
        raise failures.bad_cast(s, o)
    if observer and observer.derives:
        reporting.cast(observer, t, o)
    return conclude(s, o)


def se_skip(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Skip: skip; ⇓ •"""
    if observer:
        reporting.skip(observer, s)
    return conclude(s, BULLET)


def se_ret(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Ret: return e; ⇓ v"""
    if not values:
        return evaluate(s, t.parts[0])
    if observer and observer.derives:
        observer.say("returned {}", values[0])
    return conclude(s, values[0])


def se_if(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """The two premises that SE-Iftt and SE-Ifff share, which decide between them."""
    if len(values) < 2:
        return evaluate(s, t.parts[len(values)])
    return (se_iftt if values[0] == values[1] else se_ifff)(code, s, t, values, observer)


def se_iftt(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Iftt: with v = v′, the `if` has the value of s₁."""
    if observer:
        reporting.branch(observer, s, "=", "first")
    return evaluate(s, t.parts[2]) if len(values) == 2 else conclude(s, values[2])


def se_ifff(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Ifff: with v ≠ v′, the `if` has the value of s₂."""
    if observer:
        reporting.branch(observer, s, "≠", "else")
    return evaluate(s, t.parts[3]) if len(values) == 2 else conclude(s, values[2])


def se_asgn(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Asgn: x = e; ⇓ • in [x\\v]∘E, if VType(v) ⊑ DType(x)."""
    if not values:
        return evaluate(s, t.parts[0])
    x, v = t.name, values[0]
    if x not in s.E:
        raise failures.unbound(s)
    if observer and observer.derives:
        observer.premise("bound", t.span, "{} ∈ Dom(E)", x)
    if not is_below(vtype(v, s.H), s.E[x].dtype):
        raise failures.ill_typed_assignment(s, v)
    if observer:
        reporting.assignment(observer, s, v)
    return conclude(with_environment(s, updated(s.E, x, v)), BULLET)


def se_fld(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Fld: e.f = e′; ⇓ • in [o\\(C, [f\\v]∘Eo)]∘H"""
    if len(values) < 2:
        return evaluate(s, t.parts[len(values)])
    o, f, v = _object(s, values[0], observer), t.name, values[1]
    C, Eo = s.H[o.number]
    if f not in C.fields:
        raise failures.no_field(s, o, C)
    if observer:
        reporting.field_write(observer, s, o, Eo[f].value, v)
    return conclude(with_heap(s, s.H.set(o.number, (C, updated(Eo, f, v)))), BULLET)


def se_blk(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Blk: C x in {s} ⇓ v, where s gives v in [x\\null]∘E, and leaves E′|x."""
    if not values:
        s = enter_block(s, t.name, code.Δ[t.cls])
        if observer:
            reporting.declaration(observer, s)
        return evaluate(s, t.parts[0])
    if observer and observer.derives:
        observer.say("closed the block of {}", t.name)
    return conclude(leave_block(s, t.name), values[0])


def se_seq(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """The premise that SE-Seqc and SE-Seqr share, which decides between them."""
    if not values:
        return evaluate(s, t.parts[0])
    return (se_seqc if values[0] is BULLET else se_seqr)(code, s, t, values, observer)


def se_seqc(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Seqc: s₁ gave •, so s₁ s₂ has the value of s₂."""
    if len(values) == 1:
        return evaluate(s, t.parts[1])
    if observer:
        reporting.last_premise_passed_on(observer, s, "sequence")
    return conclude(s, values[1])


def se_seqr(code: Code, s: State, t: Term, values: Values, observer: Observer | None) -> State:
    """SE-Seqr: s₁ gave v ≠ •, so s₂ does not run."""
    if observer and observer.derives:
        reporting.early_return(observer, t, values[0])
    return conclude(s, values[0])


def _object(s: State, v: Value, observer: Observer | None) -> Ref:
    """The side condition H(o) = (C, Eo), which `null` does not meet."""
    if not isinstance(v, Ref):
        raise failures.null_operand(s)
    if observer and observer.derives:
        observer.premise("non-null", s.K.term.parts[0].span, "H({}) = ({}, Eo)", v, v.cls)
    return v


RULES: dict[type[Term], Rule] = {
    syntax.Null: ee_null,
    syntax.Variable: ee_var,
    syntax.FieldRead: ee_fld,
    syntax.Call: ee_mth,
    syntax.New: ee_new,
    syntax.Cast: ee_cst,
    syntax.Skip: se_skip,
    syntax.Return: se_ret,
    syntax.If: se_if,
    syntax.Assignment: se_asgn,
    syntax.FieldWrite: se_fld,
    syntax.Block: se_blk,
    syntax.Seq: se_seq,
}

_NAMES: dict[type[Term], str] = {
    syntax.Null: "EE-Null",
    syntax.Variable: "EE-Var",
    syntax.FieldRead: "EE-Fld",
    syntax.Call: "EE-Mth",
    syntax.New: "EE-New",
    syntax.Cast: "EE-Cst",
    syntax.Skip: "SE-Skip",
    syntax.Return: "SE-Ret",
    syntax.If: "SE-Iftt/SE-Ifff",
    syntax.Assignment: "SE-Asgn",
    syntax.FieldWrite: "SE-Fld",
    syntax.Block: "SE-Blk",
    syntax.Seq: "SE-Seqc/SE-Seqr",
}
STEP_RULES = (*_NAMES.values(), "SE-Iftt", "SE-Ifff", "SE-Seqc", "SE-Seqr")

_FALLIBLE = {
    syntax.Variable,
    syntax.FieldRead,
    syntax.Call,
    syntax.New,
    syntax.Cast,
    syntax.Assignment,
    syntax.FieldWrite,
}


def rule_name(t: Term, values: Values) -> str:
    """An `if` or a sequence has the names of both its rules until its premises decide."""
    if values:
        if type(t) is syntax.Seq:
            return "SE-Seqc" if values[0] is BULLET else "SE-Seqr"
        if type(t) is syntax.If and len(values) >= 2:
            return "SE-Iftt" if values[0] == values[1] else "SE-Ifff"
    return _NAMES[type(t)]


def could_fail(s: State) -> bool:
    """Every side condition that can be false is tested once the operands have their values."""
    t, values, _, _, _, parent = s.K
    return type(t) in _FALLIBLE and len(values) >= len(t.parts) and parent is not None
