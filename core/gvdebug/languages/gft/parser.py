"""From text to the tree of `syntax`."""

from pathlib import Path
from typing import Any

from gvdebug.calculus import Grammar, Source, Span, Word
from gvdebug.languages.gft.syntax import (
    Assert,
    Binding,
    Chain,
    ClassDeclaration,
    Expression,
    FieldDeclaration,
    Hold,
    MethodDeclaration,
    Operation,
    SourceProgram,
    Use,
    WrittenChange,
    WrittenType,
)
from gvdebug.parsing.building import as_tuple

GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"), syntax_rule="syntax")

_Change = tuple[WrittenType, WrittenType]
_Header = tuple[Span, WrittenType, str, tuple[WrittenChange, ...]]
_Binder = tuple[Span, Word, WrittenType | None]


def parse(source: Source) -> SourceProgram:
    """Raises `Rejected`."""
    program: SourceProgram = GRAMMAR.parse(source, _Builder())
    return program


class _Builder:
    def __init__(self) -> None:
        self._names: set[str] = set()

    def start(self, span: Span, classes: tuple[ClassDeclaration, ...], main: Expression) -> SourceProgram:
        return SourceProgram(classes, main, frozenset(self._names))

    classes = parameters = operands = as_tuple

    def class_declaration(
        self, span: Span, name: Word, parent: Word, *members: FieldDeclaration | MethodDeclaration
    ) -> ClassDeclaration:
        return ClassDeclaration(span.through(parent.span), name.text, parent.text, members)

    def field(self, span: Span, type: WrittenType, name: Word) -> FieldDeclaration:
        return FieldDeclaration(span, type, name.text)

    def method(self, span: Span, header: _Header, body: Expression) -> MethodDeclaration:
        return MethodDeclaration(*header, body)

    def header(
        self, span: Span, result: WrittenType, name: Word, parameters: tuple[WrittenChange, ...], receiver: _Change
    ) -> _Header:
        return span, result, name.text, (WrittenChange(*receiver, Word("this", receiver[0].span)), *parameters)

    def parameter(self, span: Span, change: _Change, name: Word) -> WrittenChange:
        self._names.add(name.text)
        return WrittenChange(*change, name)

    def change(self, span: Span, before: WrittenType, after: WrittenType | None = None) -> _Change:
        return before, after or before

    def reference_type(self, span: Span, kind: Word, guarantee: Word, cls: Word) -> WrittenType:
        return WrittenType(span, kind.text, (guarantee, cls))

    def plain_type(self, span: Span, keyword: Word) -> WrittenType:
        return WrittenType(span, keyword.text, ())

    def expression(self, span: Span, *parts: Any) -> Expression:
        last: Expression = parts[-1]
        return Chain(span.at(parts[0].span), parts[:-1], last) if len(parts) > 1 else last

    def let(self, span: Span, binder: _Binder, bound: Expression) -> Binding:
        return Binding(span, *binder, bound)

    def statement(self, span: Span, bound: Expression) -> Binding:
        return Binding(bound.span, bound.span, None, None, bound)

    def binder(self, span: Span, name: Word, type: WrittenType | None = None) -> _Binder:
        self._names.add(name.text)
        return span, name, type

    def use(self, span: Span, name: Word) -> Use:
        return Use(span, name)

    def new(self, span: Span, cls: Word, operands: tuple[Word, ...]) -> Operation:
        return Operation(span, "new", cls.text, operands)

    def ref(self, span: Span, target: Word, field: Word) -> Operation:
        return Operation(span, "ref", field.text, (target,))

    def invoke(self, span: Span, target: Word, method: Word, operands: tuple[Word, ...]) -> Operation:
        return Operation(span, "invoke", method.text, (target, *operands))

    def swap(self, span: Span, target: Word, field: Word, operand: Word) -> Operation:
        return Operation(span, "swap", field.text, (target, operand))

    def update(self, span: Span, target: Word, cls: Word, operands: tuple[Word, ...]) -> Operation:
        return Operation(span, "update", cls.text, (target, *operands))

    def hold(self, span: Span, target: Word, type: WrittenType, body: Expression) -> Hold:
        return Hold(span, target, type, body)

    def assertion(self, span: Span, type: WrittenType, target: Word) -> Assert:
        return Assert(span, target, type)
