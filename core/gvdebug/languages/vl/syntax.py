"""The syntax tree, with the short forms expanded. Nodes compare by identity.

The parser makes the nodes, and `statics.resolve` sets the attributes that no constructor takes.
A type is `int`, `bool`, `void`, a class's name, or `null` for that literal, which has every class type.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from gvdebug.calculus import Ref, Span

INT, BOOL, VOID, NULL = "int", "bool", "void", "null"
THIS, RESULT = "this", "result"
TEMPORARY = "$"
"""The variable through which the short forms go. No program can name it."""
STAR = "∗"
"""A `*` inside an operand of a formula, until the types make it a product or an `&&`."""

Value: TypeAlias = int | bool | Ref | None
Scope: TypeAlias = Mapping[str, str]
"""Γ: the type of each variable that is visible."""


def default_value(type_: str) -> Value:
    return 0 if type_ == INT else False if type_ == BOOL else None


def is_class(type_: str) -> bool:
    return type_ not in (INT, BOOL, VOID)


# Expressions


@dataclass(slots=True, eq=False, repr=False)
class Literal:
    """v"""

    span: Span
    value: int | bool | None
    type: str


@dataclass(slots=True, eq=False, repr=False)
class Var:
    """x"""

    span: Span
    name: str
    type: str = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class FieldRead:
    """e.f, which is a field of the class `receiver.type`."""

    span: Span
    receiver: Expr
    name: str
    type: str = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Unary:
    """-e or !e. A negated number is a `Literal`."""

    span: Span
    op: str
    operand: Expr
    type: str = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Binary:
    """e op e, where op is one of + - * / % = != < <= > >= && ||."""

    span: Span
    op: str
    left: Expr
    right: Expr
    type: str = field(init=False)


Expr: TypeAlias = Literal | Var | FieldRead | Unary | Binary


# Formulas


@dataclass(slots=True, eq=False, repr=False)
class Unknown:
    """?"""

    span: Span


@dataclass(slots=True, eq=False, repr=False)
class Acc:
    """acc(e.f)"""

    span: Span
    location: FieldRead


@dataclass(slots=True, eq=False, repr=False)
class HasType:
    """x : T"""

    span: Span
    var: Var
    type: str


@dataclass(slots=True, eq=False, repr=False)
class Instance:
    """P(ē)"""

    span: Span
    name: str
    arguments: Sequence[Expr]
    predicate: Predicate = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Cond:
    """if (e) φ else φ"""

    span: Span
    test: Expr
    then: Sequence[Conjunct]
    otherwise: Sequence[Conjunct]


@dataclass(slots=True, eq=False, repr=False)
class Unfolding:
    """unfolding P(ē) in φ"""

    span: Span
    instance: Instance
    body: Sequence[Conjunct]


Conjunct: TypeAlias = Expr | Unknown | Acc | HasType | Instance | Cond | Unfolding
"""An expression of type `bool` is a conjunct as it stands."""


@dataclass(slots=True, eq=False, repr=False)
class Clause:
    """A `requires`, `ensures` or `invariant` from its keyword on, or the statement or predicate around a formula."""

    span: Span
    conjuncts: Sequence[Conjunct]
    misread: tuple[Span, str] | None = None
    """An operand that can be none, and why. `statics.resolve` rejects a program that has one."""


@dataclass(slots=True, eq=False, repr=False)
class Formula:
    """Clauses joined by `*`. One with no clause is `?`."""

    clauses: Sequence[Clause]
    conjuncts: Sequence[Conjunct] = field(init=False)
    """Those of all the clauses, in order."""
    imprecise: bool = field(init=False)
    """Whether it is or contains `?`, through any number of predicates."""


# Statements


@dataclass(slots=True, eq=False, repr=False)
class Positioned:
    """What every statement has. The parts of a short form share its span; an `if` or `while` has that of its head."""

    span: Span
    scope: Scope = field(init=False)
    """Γ just before the statement."""


@dataclass(slots=True, eq=False, repr=False)
class Declare(Positioned):
    """T x;"""

    type: str
    name: str


@dataclass(slots=True, eq=False, repr=False)
class VarAssign(Positioned):
    """x := e;"""

    target: Var
    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class FieldAssign(Positioned):
    """e.f := e;"""

    target: FieldRead
    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class New(Positioned):
    """x := new C;"""

    target: Var
    name: str
    cls: Class = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Call(Positioned):
    """x := e.m(ē); with or without its target and its receiver."""

    target: Var | None
    receiver: Expr | None
    name: str
    arguments: Sequence[Expr]
    method: Method = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Return(Positioned):
    """return e;"""

    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class Assert(Positioned):
    """assert φ;"""

    formula: Formula


@dataclass(slots=True, eq=False, repr=False)
class Release(Positioned):
    """release φ;"""

    formula: Formula


@dataclass(slots=True, eq=False, repr=False)
class Fold(Positioned):
    """fold P(ē);"""

    instance: Instance


@dataclass(slots=True, eq=False, repr=False)
class Unfold(Positioned):
    """unfold P(ē);"""

    instance: Instance


@dataclass(slots=True, eq=False, repr=False)
class If(Positioned):
    """if (e) { s̄ } else { s̄ }"""

    test: Expr
    then: Sequence[Statement]
    otherwise: Sequence[Statement]
    number: int = field(init=False)
    """How many `if`s come before it in its body."""


@dataclass(slots=True, eq=False, repr=False)
class While(Positioned):
    """while (e) invariant φ; { s̄ }"""

    test: Expr
    invariant: Formula
    body: Sequence[Statement]


Statement: TypeAlias = (
    Declare | VarAssign | FieldAssign | New | Call | Return | Assert | Release | Fold | Unfold | If | While
)


# Declarations


@dataclass(slots=True, eq=False, repr=False)
class Typed:
    """T x, as a parameter or a field."""

    span: Span
    type: str
    name: str


@dataclass(slots=True, eq=False, repr=False)
class Method:
    """Its span runs from the result type to the name, and `end` is the closing brace."""

    span: Span
    type: str
    name: str
    parameters: Sequence[Typed]
    requires: Formula
    ensures: Formula
    body: Sequence[Statement]
    end: Span
    owner: str | None = None
    """The class, if it is in one."""
    scope: Scope = field(init=False)
    """Γ on entry: `this`, the parameters and `result`, as far as it has them."""
    final_scope: Scope = field(init=False)
    """Γ at the end of the body."""

    @property
    def title(self) -> str:
        return f"{self.owner}.{self.name}" if self.owner else self.name

    @property
    def given(self) -> list[str]:
        """The names of `scope`, in order."""
        return [name for name in (THIS, *(each.name for each in self.parameters), RESULT) if name in self.scope]


@dataclass(slots=True, eq=False, repr=False)
class Predicate:
    """Its body is one clause, which has the span of the whole declaration."""

    span: Span
    name: str
    parameters: Sequence[Typed]
    body: Formula
    scope: Scope = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Class:
    """Its span runs from `class` to the name."""

    span: Span
    name: str
    fields: Sequence[Typed]
    methods: Sequence[Method]


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A whole program, each list in the order of the source."""

    classes: Sequence[Class]
    predicates: Sequence[Predicate]
    methods: Sequence[Method]
    """All of them, those of the classes too."""
    main: Sequence[Statement]
    final_scope: Scope = field(init=False)
    """Γ after the last of `main`."""


def statements_in(block: Sequence[Statement]) -> Iterator[Statement]:
    """The statements of a block at any depth, in the order of the source."""
    pending = list(reversed(block))
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, If):
            pending += reversed((*statement.then, *statement.otherwise))
        elif isinstance(statement, While):
            pending += reversed(statement.body)


def conjuncts_in(conjuncts: Sequence[Conjunct]) -> Iterator[Conjunct]:
    """The conjuncts at any depth, with the instance of each `unfolding`, in the order of the source."""
    pending = list(reversed(conjuncts))
    while pending:
        conjunct = pending.pop()
        yield conjunct
        if isinstance(conjunct, Cond):
            pending += reversed((*conjunct.then, *conjunct.otherwise))
        elif isinstance(conjunct, Unfolding):
            pending += reversed((conjunct.instance, *conjunct.body))


def bindings(use: Call | Instance) -> list[tuple[str, Expr]]:
    """Each parameter with its argument, after `this` with the receiver if there is one."""
    parameters = use.method.parameters if isinstance(use, Call) else use.predicate.parameters
    bound = [(parameter.name, argument) for parameter, argument in zip(parameters, use.arguments, strict=True)]
    return [(THIS, use.receiver), *bound] if isinstance(use, Call) and use.receiver else bound


def paths_in(conjunct: Conjunct) -> Iterator[Var | FieldRead]:
    """The longest paths that a conjunct evaluates, from left to right, leaving out those of the conjuncts in it."""
    pending = [conjunct]
    while pending:
        match term := pending.pop():
            case Var() | FieldRead():
                yield term
            case Unary():
                pending.append(term.operand)
            case Binary():
                pending += (term.right, term.left)
            case Acc():
                pending.append(term.location.receiver)
            case Cond():
                pending.append(term.test)
            case Instance():
                pending += reversed(term.arguments)


def root(path: Expr) -> Var:
    """The variable that a path starts from."""
    while isinstance(path, FieldRead):
        path = path.receiver
    assert isinstance(path, Var)
    return path
