"""The tree of a source program (Figure 1). An expression's span is reported at its first token that is no bracket."""

from typing import NamedTuple, TypeAlias

from gvdebug.calculus import Span, Word


class WrittenType(NamedTuple):
    """`k(D) C`, or `Void` or `Dyn` as `keyword` with no classes."""

    span: Span
    keyword: str
    classes: tuple[Word, ...]


class Use(NamedTuple):
    span: Span
    name: Word


class Operation(NamedTuple):
    """`new C(ys)`, `x.f`, `x.f :=: y`, `x.m(ys)` or `x <- C(ys)`."""

    span: Span
    form: str
    """`new`, `ref`, `swap`, `invoke` or `update`."""
    name: str
    """The class, field or method."""
    operands: tuple[Word, ...]
    """With the target first, if there is one."""


class Hold(NamedTuple):
    span: Span
    target: Word
    type: WrittenType
    body: "Expression"


class Assert(NamedTuple):
    span: Span
    target: Word
    type: WrittenType


class Binding(NamedTuple):
    """`let x : T = bound in`, or `bound;` with no name."""

    span: Span
    binder: Span
    """`let x : T`, or the whole of a statement."""
    name: Word | None
    type: WrittenType | None
    bound: "Expression"


class Chain(NamedTuple):
    """One or more bindings, each of which is in scope over all that follows it."""

    span: Span
    bindings: tuple[Binding, ...]
    last: "Expression"


Expression: TypeAlias = Use | Operation | Hold | Assert | Chain


class WrittenChange(NamedTuple):
    """`before >> after name`. The receiver's is named `this`."""

    before: WrittenType
    after: WrittenType
    name: Word


class FieldDeclaration(NamedTuple):
    span: Span
    type: WrittenType
    name: str


class MethodDeclaration(NamedTuple):
    span: Span
    """The header."""
    result: WrittenType
    name: str
    changes: tuple[WrittenChange, ...]
    """The receiver's, then the parameters'."""
    body: Expression


class ClassDeclaration(NamedTuple):
    span: Span
    """Up to the name of the superclass."""
    name: str
    parent: str
    members: tuple[FieldDeclaration | MethodDeclaration, ...]


class SourceProgram(NamedTuple):
    classes: tuple[ClassDeclaration, ...]
    main: Expression
    names: frozenset[str]
    """Those of all variables, which the translation's own must avoid."""
