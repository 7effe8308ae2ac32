"""The abstract syntax of figure 1. No two expressions of a program have the same span."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gvdebug.calculus import Span

PTR, LPTR, REF = POINTERS = "ptr", "lptr", "ref"
THIS = "this"


class Type(NamedTuple):
    """`tag<target>` for one of `POINTERS`, or else the class `tag`. Compare types with `matches`."""

    tag: str
    target: Type | None = None


ANY = Type("?")
"""What `null` points to. It matches every type."""


def matches(left: Type | None, right: Type | None) -> bool:
    while left and right:
        if left is ANY or right is ANY:
            return True
        if left.tag != right.tag:
            return False
        left, right = left.target, right.target
    return True


class Var(NamedTuple):
    span: Span
    name: str


class Null(NamedTuple):
    span: Span


class Field(NamedTuple):
    span: Span
    operand: Expression
    name: str


class Call(NamedTuple):
    span: Span
    receiver: Expression
    name: str
    argument: Expression


class New(NamedTuple):
    span: Span
    name: str


class Addr(NamedTuple):
    span: Span
    operand: Expression


class Deref(NamedTuple):
    span: Span
    operand: Expression


class Assign(NamedTuple):
    span: Span
    left: Expression
    right: Expression


class Skip(NamedTuple):
    span: Span


class Error(NamedTuple):
    span: Span


class Seq(NamedTuple):
    """`first; rest`, at the place of `first`. A chain may be very long: walk it in a loop."""

    span: Span
    first: Assign | Skip | Error
    rest: Statement


Expression: TypeAlias = Var | Null | Field | Call | New | Addr | Deref
Statement: TypeAlias = Assign | Skip | Error | Seq


class Declaration(NamedTuple):
    span: Span
    type: Type
    name: str


class Return(NamedTuple):
    span: Span
    operand: Expression


class Method(NamedTuple):
    span: Span
    type: Type
    name: str
    parameter: Declaration
    locals: tuple[Declaration, ...]
    body: Statement
    result: Return


class Struct(NamedTuple):
    span: Span
    name: str
    fields: tuple[Declaration, ...]
    methods: tuple[Method, ...]


class Main(NamedTuple):
    """The whole program: `Δ; void main() { locals body }`."""

    span: Span
    structs: tuple[Struct, ...]
    locals: tuple[Declaration, ...]
    body: Statement


Term: TypeAlias = Expression | Statement | Method
"""A method stands for its frame expression, `{body; return result}`."""


def statements(s: Statement) -> Iterator[Assign | Skip | Error]:
    while isinstance(s, Seq):
        yield s.first
        s = s.rest
    yield s
