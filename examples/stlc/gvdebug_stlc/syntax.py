"""Terms, and their types."""

from typing import Any, NamedTuple

from immutables import Map

from gvdebug.calculus import Diagnostic, Rejected, Span, Word

Type = tuple[Any, ...]
INT: Type = ("Int",)


class Term(NamedTuple):
    form: str
    span: Span
    operands: tuple["Term", ...] = ()
    """Evaluated from left to right before the form's own rule applies."""
    word: str = ""
    """A variable, a number or an operator."""
    body: Any = None
    type: Type = INT


class Builder:
    """One method for each alias in grammar.lark."""

    def __getattr__(self, form: str) -> Any:
        if form.endswith("_type"):
            return lambda span, *parts: (form.removesuffix("_type").title(), *parts)
        if form in ("number", "variable"):
            return lambda span, word: Term(form, span, word=word.text)
        if form in ("assign", "apply", "ref", "deref"):
            return lambda span, *operands: Term(form, span, operands)
        raise AttributeError(form)

    def arithmetic(self, span: Span, left: Term, operator: Word, right: Term) -> Term:
        return Term("arithmetic", span, (left, right), operator.text)

    def let(self, span: Span, name: Word, bound: Term, body: Term) -> Term:
        return Term("let", span, (bound,), name.text, body)

    def fun(self, span: Span, name: Word, type: Type, body: Term) -> Term:
        return Term("fun", span, (), name.text, body, type)


def type_of(term: Term, gamma: Map[str, Type]) -> Type:
    """Γ ⊢ term : T, or else `Rejected`."""
    types = [type_of(operand, gamma) for operand in term.operands]
    match term.form, *types:
        case ["number"] | ["arithmetic", ["Int"], ["Int"]]:
            return INT
        case ["variable"] if term.word in gamma:
            return gamma[term.word]
        case ["fun"]:
            return "Function", term.type, type_of(term.body, gamma.set(term.word, term.type))
        case ["let", _]:
            return type_of(term.body, gamma.set(term.word, types[0]))
        case ["ref", content]:
            return "Ref", content
        case ["apply", ["Function", parameter, _], argument] if parameter == argument:
            return tuple(types[0][2])
        case ["deref", ["Ref", content]]:
            return tuple(content)
        case ["assign", ["Ref", content], value] if content == value:
            return types[1]
    problem = f"does not fit {' and '.join(map(_show, types))}" if types else "is not bound"
    raise Rejected([Diagnostic(f"T-{term.form.title()}", term.span, f"this {term.form} {problem}")])


def _show(type: Type) -> str:
    return f"({_show(type[1])} -> {_show(type[2])})" if len(type) == 3 else " ".join([type[0], *map(_show, type[1:])])
