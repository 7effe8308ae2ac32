"""From text to a `Unit`, with the shorthands written out."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gvdebug.calculus import Grammar, Source, Span, Word
from gvdebug.languages.jrw.syntax import (
    AnnotatedExpression,
    AnnotatedStatement,
    Assignment,
    Block,
    Call,
    Cast,
    ClassDeclaration,
    ExpressionPlaceholder,
    FieldRead,
    FieldWrite,
    If,
    MethodDeclaration,
    New,
    Null,
    Return,
    Rewriting,
    Seq,
    Skip,
    StatementPlaceholder,
    Term,
    Typed,
    Unit,
    Variable,
)
from gvdebug.parsing.building import as_tuple, of_kind
from gvdebug.parsing.syntax_errors import syntax_error

GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"), brackets={"/*@": 1, "@*/": -1})


def parse(source: Source) -> Unit:
    """Raises `Rejected`."""
    unit: Unit = GRAMMAR.parse(source, _Builder())
    return unit


class _Item(NamedTuple):
    """A statement, a declaration, or a declaration with the assignment that it abbreviates."""

    span: Span
    statement: Term | None
    declares: Typed | None = None


def _statement(items: Sequence[_Item], whole: Span) -> Term:
    """Nest a list of items to the right; a declaration's block takes in all that follows it."""
    rest: Term | None = None
    for span, statement, declares in reversed(items):
        extent = span.through(items[-1].span)
        if statement:
            rest = Seq(extent, (statement, rest)) if rest else statement
        if declares:
            cls, name = declares
            rest = Block(extent.at(name.span), (rest or Skip(span),), name.text, cls.text)
    return rest or Skip(whole)


class _Builder:
    def __init__(self) -> None:
        self._class_names: list[Word] = []
        self._rewritings: list[Rewriting] = []
        self._bracketed: set[Term] = set()
        self._open_annotation: type[Term] | None = None

    def _class(self, name: Word) -> str:
        self._class_names.append(name)
        return name.text

    def start(self, span: Span, classes: tuple[ClassDeclaration, ...], items: Sequence[_Item]) -> Unit:
        rewritings = sorted(self._rewritings, key=lambda rewriting: rewriting.choice.span.start)
        return Unit(classes, _statement(items, span), tuple(rewritings), tuple(self._class_names))

    classes = parameters = items = arguments = as_tuple

    # Declarations

    def class_declaration(
        self, span: Span, name: Word, superclass: Word | None, *members: Typed | MethodDeclaration
    ) -> ClassDeclaration:
        if superclass:
            self._class(superclass)
        return ClassDeclaration(name, superclass, of_kind(Typed, members), of_kind(MethodDeclaration, members))

    def parameter(self, span: Span, cls: Word, name: Word) -> Typed:
        self._class(cls)
        return Typed(cls, name)

    field = parameter

    def constructor(self, span: Span, name: Word, parameters: tuple[Typed, ...], body: Term) -> MethodDeclaration:
        return MethodDeclaration(None, name, parameters, body)

    def method(
        self, span: Span, result: Word, name: Word, parameters: tuple[Typed, ...], body: Term
    ) -> MethodDeclaration:
        self._class(result)
        return MethodDeclaration(result, name, parameters, body)

    # Statements

    def braces(self, span: Span, items: Sequence[_Item]) -> Term:
        return _statement(items, span)

    def plain_item(self, span: Span, statement: Term) -> _Item:
        return _Item(span, statement)

    def declaration(self, span: Span, cls: Word, name: Word, value: Term | None = None) -> _Item:
        assignment = self.assignment(name.span.through(span), name, value) if value else None
        return _Item(span, assignment, self.parameter(span, cls, name))

    def skip(self, span: Span) -> Term:
        return Skip(span)

    def return_statement(self, span: Span, value: Term) -> Term:
        return Return(span, (value,))

    def assignment(self, span: Span, name: Word, value: Term) -> Term:
        return Assignment(span, (value,), name.text)

    def field_write(self, span: Span, receiver: Term, name: Word, value: Term) -> Term:
        return FieldWrite(span.at(name.span), (receiver, value), name.text)

    def if_statement(self, span: Span, *parts: Term) -> Term:
        return If(span, parts)

    def block(self, span: Span, cls: Word, name: Word, body: Term) -> Term:
        return Block(span.at(name.span), (body,), name.text, self._class(cls))

    # Expressions

    def null(self, span: Span) -> Term:
        return Null(span)

    def this(self, span: Span) -> Term:
        return Variable(span, name="this")

    def variable(self, span: Span, name: Word) -> Term:
        return Variable(span, name=name.text)

    def new(self, span: Span, cls: Word, arguments: tuple[Term, ...]) -> Term:
        return New(span, arguments, cls=self._class(cls))

    def group(self, span: Span, inner: Term) -> Term:
        self._bracketed.add(inner)
        return inner

    def field_read(self, span: Span, receiver: Term, name: Word) -> Term:
        return FieldRead(span.at(name.span), (receiver,), name.text)

    def call(self, span: Span, receiver: Term, name: Word, arguments: tuple[Term, ...]) -> Term:
        return Call(span.at(name.span), (receiver, *arguments), name.text)

    def cast(self, span: Span, target: Term, operand: Term) -> Term:
        if not isinstance(target, Variable) or target.name == "this" or target in self._bracketed:
            raise syntax_error(target.span, "a cast needs the bare name of a class between its brackets")
        return Cast(span, (operand,), cls=self._class(Word(target.name, target.span)))

    # Annotations

    def statement_opener(self, span: Span) -> None:
        self._open(span, AnnotatedStatement)

    def expression_opener(self, span: Span) -> None:
        self._open(span, AnnotatedExpression)

    def _open(self, span: Span, kind: type[Term]) -> None:
        if self._open_annotation:
            raise syntax_error(span, "an annotation cannot stand inside another")
        self._open_annotation = kind

    def statement_choice(self, span: Span, *items: _Item) -> Term:
        return _statement(items, span)

    def statement_choices(self, span: Span, opener: None, *choices: Term) -> tuple[Term, ...]:
        self._open_annotation = None
        return choices

    expression_choices = statement_choices

    def annotated_statement(self, span: Span, choices: tuple[Term, ...], original: Term) -> Term:
        return self._offer(AnnotatedStatement(span, (original, *choices)))

    def annotated_expression(self, span: Span, choices: tuple[Term, ...], original: Term) -> Term:
        return self._offer(AnnotatedExpression(span, (original, *choices)))

    def _offer(self, annotated: Term) -> Term:
        self._rewritings += [Rewriting(annotated, choice) for choice in annotated.parts[1:]]
        return annotated

    def statement_placeholder(self, span: Span) -> Term:
        if self._open_annotation is not AnnotatedStatement:
            raise syntax_error(span, "`_;` may stand only inside the annotation of a statement")
        return StatementPlaceholder(span)

    def expression_placeholder(self, span: Span) -> Term:
        if self._open_annotation is not AnnotatedExpression:
            raise syntax_error(span, "`_` may stand only inside the annotation of an expression")
        return ExpressionPlaceholder(span)
