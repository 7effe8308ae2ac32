"""From source text to the syntax tree."""

from collections.abc import Iterable
from pathlib import Path

from gvdebug.calculus import Grammar, Source, Span, Word
from gvdebug.languages.icl.syntax import (
    LPTR,
    PTR,
    REF,
    Addr,
    Assign,
    Call,
    Declaration,
    Deref,
    Error,
    Expression,
    Field,
    Main,
    Method,
    New,
    Null,
    Return,
    Seq,
    Skip,
    Statement,
    Struct,
    Type,
    Var,
)
from gvdebug.parsing.building import closing_bracket, of_kind

GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"), brackets={"<": 1, "⟨": 1, ">": -1, "⟩": -1})


def parse(source: Source) -> Main:
    """Raises `Rejected` at the first syntax error."""
    program: Main = GRAMMAR.parse(source, _Builder(source))
    return program


def _sequence(parts: Iterable[object], place: Span) -> Statement:
    """The statements among the parts, nested to the right. None at all are a `skip` at `place`."""
    written = [part for part in parts if isinstance(part, Assign | Skip | Error)]
    s: Statement = written.pop() if written else Skip(place)
    for first in reversed(written):
        s = Seq(first.span, first, s)
    return s


class _Builder:
    null, addr, deref, skip, error, result = Null, Addr, Deref, Skip, Error, Return

    def __init__(self, source: Source) -> None:
        self._source = source

    def start(self, span: Span, *parts: object) -> Main:
        (main,) = of_kind(Main, parts)
        return main._replace(structs=of_kind(Struct, parts))

    def main(self, span: Span, *parts: object) -> Main:
        # The closing brace is one more `skip`, so that an `error` written last has a step to fail at.
        brace = closing_bracket(self._source, span)
        return Main(span, (), of_kind(Declaration, parts), _sequence((*parts, Skip(brace)), brace))

    def struct(self, span: Span, name: Word, *members: object) -> Struct:
        return Struct(span.at(name.span), name.text, of_kind(Declaration, members), of_kind(Method, members))

    def method(self, span: Span, τ1: Type, f: Word, τ2: Type, x: Word, *parts: object) -> Method:
        (result,) = of_kind(Return, parts)
        parameter = Declaration(x.span, τ2, x.text)
        body = _sequence(parts, result.span)
        return Method(span.at(f.span), τ1, f.text, parameter, of_kind(Declaration, parts), body, result)

    def declaration(self, span: Span, τ: Type, name: Word) -> Declaration:
        return Declaration(span.at(name.span), τ, name.text)

    def ptr_type(self, span: Span, target: Type) -> Type:
        return Type(PTR, target)

    def lptr_type(self, span: Span, target: Type) -> Type:
        return Type(LPTR, target)

    def ref_type(self, span: Span, target: Type) -> Type:
        return Type(REF, target)

    def class_type(self, span: Span, name: Word) -> Type:
        return Type(name.text)

    def assign(self, span: Span, left: Expression, equals: Word, right: Expression) -> Assign:
        return Assign(span.at(equals.span), left, right)

    def field(self, span: Span, operand: Expression, name: Word) -> Field:
        return Field(span.at(name.span), operand, name.text)

    def call(self, span: Span, receiver: Expression, name: Word, argument: Expression) -> Call:
        return Call(span.at(name.span), receiver, name.text, argument)

    def arrow(self, span: Span, operand: Expression, arrow: Word) -> Deref:
        return Deref(span.at(arrow.span), operand)

    def var(self, span: Span, name: Word) -> Var:
        return Var(span, name.text)

    def new(self, span: Span, name: Word) -> New:
        return New(span, name.text)
