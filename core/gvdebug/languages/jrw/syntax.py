"""The syntax tree. Sequences nest to the right, so a tree is as deep as its program is long: walk it in loops."""

from __future__ import annotations

from typing import NamedTuple

from gvdebug.calculus import Span, Word


class Term:
    """An expression or a statement. `parts` are its subterms in the order of their evaluation.

    `name` is the variable or the member that it mentions, and `cls` the class.
    """

    __slots__ = ("_text", "cls", "name", "parts", "span")

    def __init__(self, span: Span, parts: tuple[Term, ...] = (), name: str = "", cls: str = "") -> None:
        self.span = span
        self.parts = parts
        self.name = name
        self.cls = cls
        self._text = ""

    def with_parts(self, parts: tuple[Term, ...]) -> Term:
        return self if parts == self.parts else type(self)(self.span, parts, self.name, self.cls)

    def __str__(self) -> str:
        if not self._text:
            from gvdebug.languages.jrw.notation import show_term

            self._text = show_term(self)
        return self._text


class Expression(Term):
    __slots__ = ()


class Null(Expression):
    __slots__ = ()


class Variable(Expression):
    """x, or `this`."""

    __slots__ = ()


class FieldRead(Expression):
    """e.f"""

    __slots__ = ()


class Call(Expression):
    """e.m(ē)"""

    __slots__ = ()


class New(Expression):
    """new C(ē)"""

    __slots__ = ()


class Cast(Expression):
    """(C)e"""

    __slots__ = ()


class AnnotatedExpression(Expression):
    """/*@ ER @*/e, whose parts are the original and then the choices."""

    __slots__ = ()


class ExpressionPlaceholder(Expression):
    __slots__ = ()


class Skip(Term):
    __slots__ = ()


class Return(Term):
    __slots__ = ()


class If(Term):
    """if (e₁ == e₂) s₁ else s₂"""

    __slots__ = ()


class Assignment(Term):
    """x = e;"""

    __slots__ = ()


class FieldWrite(Term):
    """e.f = e′;"""

    __slots__ = ()


class Block(Term):
    """C x in {s}"""

    __slots__ = ()


class Seq(Term):
    """s₁ s₂"""

    __slots__ = ()


class AnnotatedStatement(Term):
    """/*@ SR @*/s, whose parts are the original and then the choices."""

    __slots__ = ()


class StatementPlaceholder(Term):
    __slots__ = ()


ANNOTATED = (AnnotatedExpression, AnnotatedStatement)
PLACEHOLDERS = (ExpressionPlaceholder, StatementPlaceholder)


class Typed(NamedTuple):
    """A field or a parameter."""

    cls: Word
    name: Word


class MethodDeclaration(NamedTuple):
    """A method or, with no result type, a constructor."""

    result: Word | None
    name: Word
    parameters: tuple[Typed, ...]
    body: Term


class ClassDeclaration(NamedTuple):
    name: Word
    superclass: Word | None
    fields: tuple[Typed, ...]
    methods: tuple[MethodDeclaration, ...]


class Rewriting(NamedTuple):
    """One choice of one annotation."""

    annotated: Term
    choice: Term

    @property
    def original(self) -> Term:
        return self.annotated.parts[0]


class Unit(NamedTuple):
    """A whole file."""

    classes: tuple[ClassDeclaration, ...]
    main: Term
    rewritings: tuple[Rewriting, ...]
    """In source order."""
    class_names: tuple[Word, ...]
    """Every use of a class's name."""
