"""The typing rules (Appendix C), one function a rule. They compute least types, and weaken only where they must.

A rule asks for a premise with `yield Γ, t` and is sent its judgement, so that a long program needs no deep stack.

    Δ  the class table    Γ  the context    t  the term    e, s  the judgements of an expression and a statement
    τ  a class or ⊤       σ  that or void   C  a class
"""

from collections.abc import Callable, Generator, Sequence
from functools import reduce
from typing import TypeAlias

from gvdebug.languages.jrw import syntax
from gvdebug.languages.jrw.classes import TOP, VOID, ClassTable, Method, Type, is_below, join
from gvdebug.languages.jrw.judgements import Condition, Context, Judgement, Original, objection
from gvdebug.languages.jrw.syntax import Expression, Rewriting, Term
from gvdebug.text.display import count
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import warning

Derivation: TypeAlias = Generator[tuple[Context, Term], Judgement, Judgement]
Premises: TypeAlias = list[Judgement | Condition]


def derive(Δ: ClassTable, Γ: Context, t: Term) -> Judgement:
    """The derivation of t's least type."""
    waiting: list[Derivation] = []
    result = RULES[type(t)](Δ, Γ, t)
    while waiting or not isinstance(result, Judgement):
        try:
            if isinstance(result, Judgement):
                Γ, t = waiting[-1].send(result)
            else:
                waiting.append(result)
                Γ, t = next(result)
        except StopIteration as concluded:
            waiting.pop()
            result = concluded.value
        else:
            result = RULES[type(t)](Δ, Γ, t)
    return result


def te_null(Δ: ClassTable, Γ: Context, t: Term) -> Judgement:
    return Judgement("TE-Null", Γ, t, TOP)


def te_var(Δ: ClassTable, Γ: Context, t: Term) -> Judgement:
    τ, lookup = _variable("TE-Var", Γ, t)
    return Judgement("TE-Var", Γ, t, τ, [lookup])


def te_fld(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    e = yield Γ, t.parts[0]
    τ, lookup = _field("TE-Fld", t, e)
    return Judgement("TE-Fld", Γ, t, τ, [e, *lookup])


def te_mth(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    e = yield Γ, t.parts[0]
    arguments = []
    for argument in t.parts[1:]:
        arguments.append((yield Γ, argument))
    method = e.type.methods.get(t.name) if e.type else None
    if method is None:
        return Judgement("TE-Mth", Γ, t, None, [e, *arguments, *_no_member("TE-Mth", t, e, "method")])
    lookup = Condition(f"Δ({e.type})({t.name}) = {method.signature}")
    return Judgement("TE-Mth", Γ, t, method.result, [e, *arguments, lookup, *_passed("TE-Mth", t, arguments, method)])


def te_new(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    arguments = []
    for argument in t.parts:
        arguments.append((yield Γ, argument))
    C = Δ[t.cls]
    lookup = Condition(f"Δ({C})(new) = {C.constructor.signature}")
    return Judgement("TE-New", Γ, t, C, [*arguments, lookup, *_passed("TE-New", t, arguments, C.constructor)])


def te_cst(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    e = yield Γ, t.parts[0]
    C = Δ[t.cls]
    if e.type is TOP:
        e = weakened(e, C)
    if e.type is None:
        return Judgement("TE-Cst", Γ, t, C, [e])
    subclass = Condition(f"{e.type} ≼ {C}")
    if not is_below(e.type, C):
        message = f"{_described(e)}, which is not a subclass of `{C}`"
        help = "only upcasts have a type; a run still tries this downcast" if is_below(C, e.type) else ""
        subclass = objection(subclass.text, "TE-Cst", t.span, message, help)
    return Judgement("TE-Cst", Γ, t, C, [e, subclass])


def te_erew(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    return _annotation("TE-Erew", Γ, t)


def ts_skip(Δ: ClassTable, Γ: Context, t: Term) -> Judgement:
    return Judgement("TS-Skip", Γ, t, VOID)


def ts_ret(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    """A `return` that does not suit its body is blamed here, where the user can see it, and not at the body."""
    e = yield Γ, t.parts[0]
    method = Γ.method
    if method and method.result is None:
        unfit = objection("the body has type void", "TS-Ret", t.span, "a constructor cannot return a value")
    elif method and method.result and e.type and not is_below(e.type, method.result):
        unfit = _mismatch("TS-Ret", t, e, method.result, f"`{method.title}` must return")
    else:
        return Judgement("TS-Ret", Γ, t, e.type, [e], returns=True)
    return Judgement("TS-Ret", Γ, t, None, [e, unfit], returns=True)


def ts_if(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    """The printed rule leaves the guard untyped, and the proof of Lemma 2 needs it typed."""
    e1 = yield Γ, t.parts[0]
    e2 = yield Γ, t.parts[1]
    s1 = yield Γ, t.parts[2]
    s2 = yield Γ, t.parts[3]
    σ = _join([s1, s2])
    return Judgement("TS-If", Γ, t, σ, [e1, e2, weakened(s1, σ), weakened(s2, σ)], returns=s1.returns and s2.returns)


def ts_fld(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    e = yield Γ, t.parts[0]
    value = yield Γ, t.parts[1]
    τ, lookup = _field("TS-Fld", t, e)
    return Judgement("TS-Fld", Γ, t, VOID, [e, *_stored("TS-Fld", t, value, τ), *lookup])


def ts_asgn(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    e = yield Γ, t.parts[0]
    x = t.name
    τ, lookup = _variable("TS-Asgn", Γ, t)
    if Γ.is_field(x):
        message = f"this changes only the body's copy of the field `{x}`"
        lookup = Condition(lookup.text, warning("TS-Asgn", t.span, message, f"assign to `this.{x}`"))
    return Judgement("TS-Asgn", Γ, t, VOID, [*_stored("TS-Asgn", t, e, τ), lookup])


def ts_blk(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    s = yield Γ.extended(t.name, Δ[t.cls]), t.parts[0]
    return Judgement("TS-Blk", Γ, t, s.type, [s], returns=s.returns)


def ts_seq(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    """TS-Seq2 if s₁ can only be void, and otherwise TS-Seq1."""
    s1 = yield Γ, t.parts[0]
    s2 = yield Γ, t.parts[1]
    if s1.type is VOID:
        return Judgement("TS-Seq2", Γ, t, s2.type, [s1, s2], returns=s2.returns)
    σ = _join([s1, s2])
    premises: Premises = [weakened(s1, σ), weakened(s2, σ), *([Condition(f"{σ} ≠ void")] if σ else [])]
    return Judgement("TS-Seq1", Γ, t, σ, premises, returns=s1.returns or s2.returns)


def ts_srew(Δ: ClassTable, Γ: Context, t: Term) -> Derivation:
    return _annotation("TS-Srew", Γ, t)


def placeholder(Δ: ClassTable, Γ: Context, t: Term) -> Judgement:
    """Under ▷, `_` and `_;` have the least type of the original, whose variables must not be captured."""
    assert Γ.original is not None
    original, _, x = Γ.original
    premise = Condition(f"{t} stands for {original.term}")
    if x:
        message = f"the choice declares `{x}` again, so the original statement would see the wrong `{x}`"
        premise = objection(f"{x} ∉ Dom(Γ)", "TS-Srew", t.span, message, "give the choice's variable another name")
    return Judgement("", Γ, t, original.type, [premise], returns=original.returns)


def weakened(premise: Judgement, σ: Type | None) -> Judgement:
    """TE-Wkn and TS-Wkn, for a σ above the premise's type."""
    if σ is None or premise.type is None or premise.type is σ:
        return premise
    rule = "TE-Wkn" if isinstance(premise.term, Expression) else "TS-Wkn"
    premises: Premises = [premise, Condition(f"{premise.type} ⊑ {σ}")]
    return Judgement(rule, premise.Γ, premise.term, σ, premises, returns=premise.returns)


def choice_type(Δ: ClassTable, Γ: Context, rewriting: Rewriting) -> Type | None:
    """The least type of one choice, where its annotation has the context Γ."""
    original = derive(Δ, Γ, rewriting.original)
    return derive(Δ, Γ._replace(original=Original(original, Γ)), rewriting.choice).type


def _annotation(rule: str, Γ: Context, t: Term) -> Derivation:
    """Δ;Γ ▷ c₁ | … | cₙ : σ holds if each choice has the type σ."""
    original = yield Γ, t.parts[0]
    inside = Γ._replace(original=Original(original, Γ))
    choices = []
    for choice in t.parts[1:]:
        choices.append((yield inside, choice))
    σ = _join([original, *choices])
    claim = f"Γ ▷ {count(len(choices), 'choice')} : {σ or '?'}"
    offered = Judgement("", Γ, t, σ, [weakened(choice, σ) for choice in choices], claim=claim)
    returns = original.returns and all(choice.returns for choice in choices)
    return Judgement(rule, Γ, t, σ, [weakened(original, σ), offered], returns=returns)


def _join(parts: Sequence[Judgement]) -> Type | None:
    """An unknown part could only raise the join, so an objection to a class found here is an error of its own."""
    known = [part.type for part in parts if part.type]
    σ = reduce(join, known, VOID)
    return None if len(known) < len(parts) and σ in (VOID, TOP) else σ


# Side conditions


def _variable(rule: str, Γ: Context, t: Term) -> tuple[Type | None, Condition]:
    x = t.name
    if τ := Γ.get(x):
        return τ, Condition(f"Γ({x}) = {τ}")
    return None, objection(f"{x} ∈ Dom(Γ)", rule, t.span, wording.no_variable(x))


def _field(rule: str, t: Term, e: Judgement) -> tuple[Type | None, Premises]:
    if e.type and t.name in e.type.fields:
        τ = e.type.fields[t.name].type
        return τ, [Condition(f"Δ({e.type})({t.name}) = {τ}")]
    return None, _no_member(rule, t, e, "field")


def _no_member(rule: str, t: Term, e: Judgement, kind: str) -> Premises:
    """A receiver of type ⊤ is an error, as in Java: weakening could pick any class, and the term is always stuck."""
    if e.type is None:
        return []
    message = f"{_described(e)}, which has no {kind} `{t.name}`"
    if e.type is TOP:
        message = f"`{e.term}` can only be null, which has no {kind} `{t.name}`"
    return [objection(f"{t.name} ∈ Dom(Δ({e.type}))", rule, t.span, message)]


def _passed(rule: str, t: Term, arguments: Sequence[Judgement], method: Method) -> Premises:
    """τ̄ ⊑ τ̄″"""
    wanted = len(method.parameters)
    if len(arguments) != wanted:
        message = wording.wrong_arity(method.title, wanted, len(arguments))
        help = "" if method.declaration else f"`{method.owner}` declares no constructor, and none is inherited"
        return [objection(f"|τ̄| = {len(arguments)} = |τ̄″| = {wanted}", rule, t.span, message, help)]
    return [
        Condition(f"{e.type} ⊑ {τ}")
        if is_below(e.type, τ)
        else _mismatch(rule, t, e, τ, f"the parameter `{x}` of `{method.title}` needs")
        for e, (x, τ) in zip(arguments, method.parameters, strict=True)
        if e.type
    ]


def _stored(rule: str, t: Term, e: Judgement, τ: Type | None) -> Premises:
    """The premise e : τ of a write to a variable or a field of type τ."""
    if τ and e.type and not is_below(e.type, τ):
        return [e, _mismatch(rule, t, e, τ, f"`{t.name}` is declared as")]
    return [weakened(e, τ)]


def _mismatch(rule: str, t: Term, e: Judgement, τ: Type, demand: str) -> Condition:
    annotated = isinstance(e.term, syntax.AnnotatedExpression)
    help = "an annotated term has the least type that covers the original and every choice" if annotated else ""
    return objection(f"{e.type} ⊑ {τ}", rule, t.span, f"{_described(e)}, but {demand} `{τ}`", help)


def _described(e: Judgement) -> str:
    return f"`{e.term}` has type `{e.type}`"


RULES: dict[type[Term], Callable[[ClassTable, Context, Term], Judgement | Derivation]] = {
    syntax.Null: te_null,
    syntax.Variable: te_var,
    syntax.FieldRead: te_fld,
    syntax.Call: te_mth,
    syntax.New: te_new,
    syntax.Cast: te_cst,
    syntax.AnnotatedExpression: te_erew,
    syntax.ExpressionPlaceholder: placeholder,
    syntax.Skip: ts_skip,
    syntax.Return: ts_ret,
    syntax.If: ts_if,
    syntax.FieldWrite: ts_fld,
    syntax.Assignment: ts_asgn,
    syntax.Block: ts_blk,
    syntax.Seq: ts_seq,
    syntax.AnnotatedStatement: ts_srew,
    syntax.StatementPlaceholder: placeholder,
}
