"""Declarations (Section 2) and commands (Section 3.0). Each class of command has the name of its rule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gvdebug.calculus import Span, Word
from gvdebug.languages.rot.relations import TRIVIAL, Relation, Specification

if TYPE_CHECKING:
    from immutables import Map

    from gvdebug.languages.rot.types import Type, Types


class Command:
    """Typing fills in the judgement `E, V ⊢ a : before → after`."""

    __slots__ = ("V", "after", "before", "span")
    span: Span
    V: Map[str, Type]
    before: Types
    after: Types


@dataclass(slots=True, eq=False, repr=False)
class Constant(Command):
    span: Span
    c: bool | None


@dataclass(slots=True, eq=False, repr=False)
class LocalVariable(Command):
    span: Span
    v: str


@dataclass(slots=True, eq=False, repr=False)
class Conditional(Command):
    span: Span
    a0: Command
    a1: Command


@dataclass(slots=True, eq=False, repr=False)
class Composition(Command):
    span: Span
    a0: Command
    a1: Command


@dataclass(slots=True, eq=False, repr=False)
class Binding(Command):
    span: Span
    v: str
    T: str
    body: Command


class Member(NamedTuple):
    name: Word
    body: Command


@dataclass(slots=True, eq=False, repr=False)
class ObjectConstruction(Command):
    """Typing sorts the members into `fields` and `methods`."""

    span: Span
    T: str
    members: tuple[Member, ...]
    fields: dict[str, bool | None] = field(default_factory=dict)
    methods: dict[str, Unit] = field(default_factory=dict)
    cells: Mapping[str, bool | None] = field(init=False)
    """`alloc` and the fields, which the objects made here share until they are updated."""


@dataclass(slots=True, eq=False, repr=False)
class FieldSelection(Command):
    span: Span
    f: str


@dataclass(slots=True, eq=False, repr=False)
class FieldUpdate(Command):
    span: Span
    f: str
    v: str


@dataclass(slots=True, eq=False, repr=False)
class MethodInvocation(Command):
    span: Span
    m: str


class SubtypingPair(NamedTuple):
    span: Span
    name: str
    U: str


class FieldTriple(NamedTuple):
    span: Span
    name: str
    T: str
    U: str


class MethodQuadruple(NamedTuple):
    span: Span
    name: str
    T: str
    U: str
    R: Relation | None


Declaration: TypeAlias = SubtypingPair | FieldTriple | MethodQuadruple


class Main(NamedTuple):
    """The claim `E, ∅ ⊢ body : T → U : R`. With no signature any `U` will do."""

    span: Span
    body: Command
    T: str = "Object"
    U: str | None = None
    R: Relation | None = None


class Unit:
    """The main command or one implementation of a method, with its claim `E, ∅ ⊢ body : T → U : R`."""

    __slots__ = ("R", "T", "U", "body", "is_checked", "locals", "name", "place", "span")

    def __init__(self, name: str, span: Span, body: Command, T: Type, U: Type | None, R: Specification) -> None:
        self.name = name
        self.span = span
        self.place = f"method at line {span.line}"
        """How the method store shows it."""
        self.body = body
        self.T = T
        self.U = U
        self.R = R
        self.is_checked = R is not TRIVIAL and R.evaluable
        """Whether its Return has a relation to evaluate."""
        self.locals: dict[str, int] = {}
        """Where each name is last bound, to list variables in the order of the source."""


class Tree(NamedTuple):
    declarations: tuple[Declaration, ...]
    main: Main


def subcommands(a: Command) -> tuple[Command, ...]:
    """The commands directly inside `a` that run as part of it, so not the members of a construction."""
    if isinstance(a, Composition | Conditional):
        return a.a0, a.a1
    return (a.body,) if isinstance(a, Binding) else ()
