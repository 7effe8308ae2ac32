"""The typing of types, expressions and statements (appendix A.5). The letters are those of `statics`.

Each rule gives its derivation, and reports the premises that fail. An expression whose type cannot be told has
the type `None`, which causes no further error.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from gvdebug.calculus import Diagnostic, Span
from gvdebug.languages.icl.judgements import Judgement, condition, fill, infer
from gvdebug.languages.icl.layout import MAX_LOCATIONS, MAX_PATH, Layouts
from gvdebug.languages.icl.syntax import (
    ANY,
    LPTR,
    POINTERS,
    PTR,
    REF,
    THIS,
    Addr,
    Assign,
    Call,
    Deref,
    Error,
    Expression,
    Field,
    New,
    Null,
    Seq,
    Skip,
    Statement,
    Struct,
    Type,
    Var,
    matches,
    statements,
)
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import error

Context: TypeAlias = dict[str, Type]
Typed: TypeAlias = tuple[Type | None, Judgement]


class Typing:
    def __init__(self, structs: Sequence[Struct]) -> None:
        # Of two declarations with one name, the later is the error and the earlier counts.
        self.Δ = {struct.name: struct for struct in reversed(structs)}
        self._fields = {(C, x): τ for C, struct in self.Δ.items() for _, τ, x in reversed(struct.fields)}
        self._methods = {(C, m.name): m for C, struct in self.Δ.items() for m in reversed(struct.methods)}
        self.layouts = Layouts(self.Δ)
        self.types: dict[Span, Type] = {}
        self.diagnostics: list[Diagnostic] = []
        self.has_meaning = True

    def restricts(self, rule: str, span: Span, message: str, help: str = "") -> None:
        self.diagnostics.append(error(rule, span, message, help))

    def error(self, rule: str, span: Span, message: str, help: str = "") -> None:
        self.restricts(rule, span, message, help)
        self.has_meaning = False

    # Types

    def well_formed(self, τ: Type, span: Span) -> Judgement:
        """TYPE_WELL_FORMED_PTR, TYPE_WELL_FORMED_LPTR, TYPE_WELL_FORMED_REF and TYPE_WELL_FORMED_CLASS."""
        if τ.target:
            return infer(f"TYPE_WELL_FORMED_{τ.tag.upper()}", span, [self.well_formed(τ.target, span)], "Δ ⊢ {}", τ)
        rule = "TYPE_WELL_FORMED_CLASS"
        if τ.tag not in self.Δ:
            self.error(rule, span, wording.no_class(τ.tag))
        return infer(rule, span, [condition(τ.tag in self.Δ, span, "struct {} ∈ Δ", τ)], "Δ ⊢ {}", τ)

    def within_limits(self, made: Iterable[tuple[Span, Type]]) -> list[Judgement]:
        """A failed premise if one step would make too much with `default`. The paper has no such bound."""
        locations = 0
        for span, τ in made:
            layout = self.layouts[τ]
            locations += layout.locations
            if locations > MAX_LOCATIONS:
                excess = f"would bring the locations that one frame or one `new` makes to over {MAX_LOCATIONS:,}"
            elif layout.longest_path > MAX_PATH:
                excess = f"has objects nested more than {MAX_PATH:,} deep"
            else:
                continue
            message = fill("this `{}` {}, which is gvdebug's limit", τ, excess)
            self.error("AUX_DEFAULT_CLASS", span, message, "hold some of the inner objects by `ptr`")
            return [condition(False, span, "default<{}> is within the limits", τ)]
        return []

    def assignable(self, s: Assign, τ1: Type, τ2: Type) -> Judgement:
        """TYPE_ASSIGNABLE_PTR_PTR, TYPE_ASSIGNABLE_LPTR_PTR, TYPE_ASSIGNABLE_PTR_LPTR, TYPE_ASSIGNABLE_LPTR_LPTR."""
        if τ1.tag in (PTR, LPTR) and τ2.tag in (PTR, LPTR) and matches(τ1.target, τ2.target):
            return infer(f"TYPE_ASSIGNABLE_{τ1.tag}_{τ2.tag}".upper(), s.span, (), "{} ⇐ {}", τ1, τ2)
        message = fill("`{}` has type `{}` and cannot be assigned `{}`, which has type `{}`", s.left, τ1, s.right, τ2)
        self.error("TYPE_STMT_ASSIGN", s.span, message, _assignment_help(s, τ1, τ2))
        return condition(False, s.span, "{} ⇐ {}", τ1, τ2)

    # Statements

    def statement(self, Ψ: Context, s: Statement) -> Judgement:
        premises = []
        match s:
            case Assign():
                rule, premises = "TYPE_STMT_ASSIGN", self.type_stmt_assign(Ψ, s)
            case Seq():
                rule, premises = "TYPE_STMT_SEQ", [self.statement(Ψ, each) for each in statements(s)]
            case Skip():
                rule = "TYPE_STMT_SKIP"
            case Error():
                rule = "TYPE_STMT_ERROR"
        return infer(rule, s.span, premises, "Ψ ⊢ {} ok", s)

    def type_stmt_assign(self, Ψ: Context, s: Assign) -> list[Judgement]:
        τ1, left = self.expression(Ψ, s.left)
        τ2, right = self.expression(Ψ, s.right)
        return [left, right, self.assignable(s, τ1, τ2)] if τ1 and τ2 else [left, right]

    # Expressions

    def expression(self, Ψ: Context, e: Expression) -> Typed:
        match e:
            case Var():
                return self.type_exp_var(Ψ, e)
            case Field():
                return self.type_exp_fld(Ψ, e)
            case Deref():
                return self.type_exp_deref(Ψ, e)
            case Null():
                return self._conclude("TYPE_EXP_NULL", [], e, Type(PTR, ANY))
            case Call():
                return self.type_exp_meth(Ψ, e)
            case New():
                return self.type_exp_new(e)
            case Addr():
                return self.type_exp_addr(Ψ, e)

    def type_exp_var(self, Ψ: Context, e: Var) -> Typed:
        rule, τ = "TYPE_EXP_VAR", Ψ.get(e.name)
        if τ is None:
            C = Ψ[THIS].target if THIS in Ψ else None
            help = f"a field is written `this->{e.name}`" if C and (C.tag, e.name) in self._fields else ""
            self.error(rule, e.span, wording.no_variable(e.name), help)
        return self._conclude(rule, [condition(τ is not None, e.span, "Ψ({}) = {}", e.name, τ or "⊥")], e, τ)

    def type_exp_fld(self, Ψ: Context, e: Field) -> Typed:
        rule = "TYPE_EXP_FLD"
        C, operand = self.expression(Ψ, e.operand)
        if C is None:
            return self._conclude(rule, [operand], e, None)
        τ = self._fields.get((C.tag, e.name))
        if τ is None:
            return self._conclude(rule, [operand, self._no_member(rule, "field", e.operand, C, e)], e, None)
        return self._conclude(rule, [operand, condition(True, e.span, "{} {}; is a field of {}", τ, e.name, C)], e, τ)

    def type_exp_deref(self, Ψ: Context, e: Deref) -> Typed:
        """TYPE_EXP_DEREF_PTR, TYPE_EXP_DEREF_LPTR and TYPE_EXP_DEREF_REF."""
        rule = "TYPE_EXP_DEREF_PTR"
        τ, operand = self.expression(Ψ, e.operand)
        if τ is None:
            return self._conclude(rule, [operand], e, None)
        if τ.target is None:
            message = fill("`{}` is an object of class `{}`, not a pointer", e.operand, τ)
            self.error(rule, e.span, message, "reach the members of an object with `.`")
            return self._conclude(rule, [operand, condition(False, e.span, "{} is a pointer type", τ)], e, None)
        if τ.target is ANY:
            self.error(rule, e.span, fill("`{}` can only be null, so it cannot be dereferenced", e.operand))
            return self._conclude(rule, [operand, condition(False, e.span, "{} is not null", e.operand)], e, None)
        return self._conclude(f"TYPE_EXP_DEREF_{τ.tag.upper()}", [operand], e, τ.target)

    def type_exp_meth(self, Ψ: Context, e: Call) -> Typed:
        """TYPE_EXP_METH, and TYPE_EXP_METH_REF where the parameter is a `ref`."""
        rule = "TYPE_EXP_METH"
        C, receiver = self.expression(Ψ, e.receiver)
        τ, argument = self.expression(Ψ, e.argument)
        if C is None:
            return self._conclude(rule, [receiver, argument], e, None)
        method = self._methods.get((C.tag, e.name))
        if method is None:
            missing = self._no_member(rule, "method", e.receiver, C, e)
            return self._conclude(rule, [receiver, missing, argument], e, None)
        τ1, (_, τ2, x) = method.type, method.parameter
        declared = condition(True, method.span, "{} {}({} {}) is a method of {}", τ1, e.name, τ2, x, C)
        rule, wanted = ("TYPE_EXP_METH_REF", τ2.target) if τ2.tag == REF and τ2.target else (rule, τ2)
        if τ and not matches(τ, wanted):
            message = fill("`{}` takes an argument of type `{}`, but `{}` has type `{}`", e.name, wanted, e.argument, τ)
            self.error(rule, e.span, message, conversion_help(e.argument, τ, wanted))
        fits = condition(τ is not None and matches(τ, wanted), e.argument.span, "{} = {}", τ or "⊥", wanted)
        return self._conclude(rule, [receiver, declared, argument, fits], e, τ1)

    def type_exp_new(self, e: New) -> Typed:
        C = Type(e.name)
        premises = [self.well_formed(C, e.span), *self.within_limits([(e.span, C)])]
        return self._conclude("TYPE_EXP_NEW", premises, e, Type(PTR, C) if e.name in self.Δ else None)

    def type_exp_addr(self, Ψ: Context, e: Addr) -> Typed:
        τ, operand = self.expression(Ψ, e.operand)
        return self._conclude("TYPE_EXP_ADDR", [operand], e, Type(LPTR, τ) if τ else None)

    def _conclude(self, rule: str, premises: list[Judgement], e: Expression, τ: Type | None) -> Typed:
        if τ:
            self.types[e.span] = τ
        return τ, infer(rule, e.span, premises, "Ψ ⊢ {} : {}", e, τ or "⊥")

    def _no_member(self, rule: str, kind: str, operand: Expression, τ: Type, e: Field | Call) -> Judgement:
        if τ.tag in POINTERS:
            message = fill("`{}` has type `{}`, and only an object has a {}", operand, τ, kind)
            self.error(rule, e.span, message, "follow the pointer with `->` or `*`")
            return condition(False, e.span, "{} is a class", τ)
        self.error(rule, e.span, wording.no_member(τ.tag, kind, e.name))
        return condition(False, e.span, "{} is a {} of {}", e.name, kind, τ)


def conversion_help(e: Expression, τ: Type, wanted: Type) -> str:
    """How to write an `e` of type `τ` where a call or a `return` wants another type."""
    if τ.target and τ.target is not ANY and matches(τ.target, wanted):
        return fill("write `{}`", e.operand) if isinstance(e, Addr) else fill("write `*{}`", e)
    if wanted.tag == LPTR and matches(τ, wanted.target) and τ.target is not ANY:
        return fill("write `&{}`", e)
    if τ.target and wanted.target and matches(τ.target, wanted.target):
        if wanted.tag == LPTR and τ.target is not ANY:
            return fill("only assignment converts a pointer; write `&*{}`", e)
        return fill("only assignment converts a pointer; go through a local of type `{}`", wanted)
    return ""


def _assignment_help(s: Assign, τ1: Type, τ2: Type) -> str:
    if τ1.tag == REF:
        return "a `ref` cannot be bound again; `*` gives what it refers to"
    if τ1.target is None:
        return "an object is assigned field by field"
    return conversion_help(s.right, τ2, Type(LPTR, τ1.target))
