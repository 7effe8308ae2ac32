"""The type system (appendix A.5): declarations and the program. `Typing` has expressions and statements.

    Δ  the classes    Ψ  the types of the variables    τ  a type    C  a class    s  a statement    e  an expression

Premises marked `restricts` only keep pointers from outliving their referents. A program that breaks no others is
rejected and yet has a meaning, so that one can watch what they guard against.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gvdebug.calculus import Diagnostic, Span
from gvdebug.languages.icl.judgements import RETURN, Judgement, condition, fill, infer
from gvdebug.languages.icl.layout import Layouts
from gvdebug.languages.icl.syntax import (
    LPTR,
    REF,
    THIS,
    Declaration,
    Deref,
    Main,
    Method,
    Return,
    Struct,
    Type,
    Var,
    matches,
)
from gvdebug.languages.icl.typing_rules import Context, Typing, conversion_help
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import in_source_order


class Checked(NamedTuple):
    diagnostics: Sequence[Diagnostic]
    has_meaning: bool
    layouts: Layouts
    types: dict[Span, Type]
    """The type of each expression."""
    judgement: Judgement


def check(program: Main) -> Checked:
    checker = _Declarations(program.structs)
    judgement = checker.type_prog_main(program)
    diagnostics = in_source_order(checker.diagnostics)
    return Checked(diagnostics, checker.has_meaning, checker.layouts, checker.types, judgement)


class _Declarations(Typing):
    def type_prog_main(self, main: Main) -> Judgement:
        rule = "TYPE_PROG_MAIN"
        premises = [self.type_env_decls(main)]
        for local in main.locals:
            if local.name == THIS:
                self.error(rule, local.span, "`main` belongs to no object, so it cannot have a variable `this`")
                premises.append(condition(False, local.span, "no local is named this"))
        premises += self._distinct(rule, "variable", main.locals)
        premises += self._locals(rule, main.locals)
        premises.append(self.statement(_build_types(main.locals), main.body))
        return infer(rule, main.span, premises, "⊢ Δ; void main() {{…}} ok")

    def type_env_decls(self, main: Main) -> Judgement:
        rule = "TYPE_ENV_DECLS"
        premises = self._distinct(rule, "class", main.structs)
        premises += [self.type_class_decl(struct) for struct in main.structs]
        cycles = [
            (C, field)
            for C, struct in self.Δ.items()
            for field in struct.fields
            if self.layouts.on_cycle(C, field.type)
        ]
        for C, field in cycles:
            message = f"`{C}` contains itself through its field `{field.name}`, so it has no finite size"
            self.error(rule, field.span, message, fill("make the field a `ptr<{}>`", field.type))
            premises.append(condition(False, field.span, "{} does not contain itself through {}", C, field.name))
        if not cycles:
            premises.append(condition(True, main.span, "no class contains itself"))
        return infer(rule, main.span, premises, "⊢ Δ ok")

    def type_class_decl(self, struct: Struct) -> Judgement:
        rule = "TYPE_CLASS_DECL"
        premises = self._distinct(rule, "field", struct.fields) + self._distinct(rule, "method", struct.methods)
        for span, τ, x in struct.fields:
            allowed = τ.tag not in (LPTR, REF)
            premises += self.well_formed(τ, span), condition(allowed, span, "{} : {} is a ptr or a class", x, τ)
            if not allowed:
                message = fill("the field `{}` has type `{}`, but a field must be a `ptr` or an object", x, τ)
                self.restricts(rule, span, message, "the object may outlive the stack; use a `ptr`")
        premises += [self.type_meth_decl(struct.name, method) for method in struct.methods]
        return infer(rule, struct.span, premises, "⊢ struct {} {{…}} ok", struct.name)

    def type_meth_decl(self, C: str, method: Method) -> Judgement:
        """TYPE_METH_DECL and TYPE_METH_DECL_REF, which differ only in what they ask of the result."""
        span, τ1, f, x, locals_, s, result = method
        rule = "TYPE_METH_DECL_REF" if τ1.tag == REF else "TYPE_METH_DECL"
        variables = Declaration(span, Type(LPTR, Type(C)), THIS), x, *locals_
        Ψ = _build_types(variables)
        premises = [
            *self._distinct(rule, "variable", variables),
            self.well_formed(τ1, span),
            self.well_formed(x.type, x.span),
            *self._locals(rule, locals_),
            self.statement(Ψ, s),
        ]
        if τ1.tag == REF and τ1.target:
            premises.append(self._result(rule, Ψ, result, τ1.target))
            if premises[-1].holds:
                premises.append(self._ref_result_form(rule, result))
        else:
            premises += self._result(rule, Ψ, result, τ1), self._no_lptr_result(rule, method)
        return infer(rule, span, premises, "{} ⊢ {} {}({} {}) {{…}} ok", C, τ1, f, x.type, x.name)

    def _result(self, rule: str, Ψ: Context, result: Return, wanted: Type) -> Judgement:
        τ, judgement = self.expression(Ψ, result.operand)
        if τ and not matches(τ, wanted):
            message = fill("`{}` has type `{}`, but the result must have type `{}`", result.operand, τ, wanted)
            self.error(rule, result.span, message, conversion_help(result.operand, τ, wanted))
        fits = condition(τ is not None and matches(τ, wanted), result.span, "{} = {}", τ or "⊥", wanted)
        return infer("", result.span, [judgement, fits], RETURN, result.operand, wanted)

    def _no_lptr_result(self, rule: str, method: Method) -> Judgement:
        if method.type.tag == LPTR:
            message = f"`{method.name}` returns an `lptr`, which could point into its own frame after that is popped"
            self.restricts(rule, method.span, message, "return a `ptr`, an object or a `ref`")
        return condition(method.type.tag != LPTR, method.span, "{} is not an lptr", method.type)

    def _ref_result_form(self, rule: str, result: Return) -> Judgement:
        match result.operand:
            case Deref(_, Var(_, x)) if x == THIS:
                allowed = True
            case Deref(_, e):
                allowed = self.types[e.span].tag != LPTR
            case _:
                allowed = False
        if not allowed:
            message = fill("a `ref` to `{}` could outlive the frame that holds it", result.operand)
            self.restricts(rule, result.span, message, "return `*this`, or `*` of a `ptr` or of a `ref`")
        return condition(allowed, result.span, "{} is *this, or * of something that is no lptr", result.operand)

    def _locals(self, rule: str, locals_: Sequence[Declaration]) -> list[Judgement]:
        premises: list[Judgement] = []
        for span, τ, x in locals_:
            premises += self.well_formed(τ, span), condition(τ.tag != REF, span, "{} : {} is not a ref", x, τ)
            if τ.tag == REF:
                message = f"the local `{x}` is a `ref`, which nothing can ever bind"
                self.restricts(rule, span, message, "use an `lptr`")
        return premises + self.within_limits([(span, τ) for span, τ, _ in locals_])

    def _distinct(self, rule: str, kind: str, named: Sequence[Declaration | Method | Struct]) -> list[Judgement]:
        first: dict[str, Span] = {}
        clashes = []
        for each in named:
            if each.name in first:
                if kind == "variable" and each.name == THIS:
                    self.error(rule, each.span, "the variable `this` names the receiver")
                else:
                    self.error(rule, each.span, wording.redeclared(kind, each.name, first[each.name]))
                clashes.append(condition(False, each.span, "the {} {} is declared once", kind, each.name))
            first.setdefault(each.name, each.span)
        if clashes or len(named) < 2:
            return clashes
        return [condition(True, named[0].span, "the {} names are distinct", kind)]


def _build_types(variables: Iterable[Declaration]) -> Context:
    """The paths below a variable are left out: TYPE_EXP_FLD finds their types in Δ."""
    return {x: τ for _, τ, x in reversed(list(variables))}
