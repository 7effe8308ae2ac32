"""Relations (Section 2.2): first-order formulas about the register and the store, before and after a command."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from gvdebug.calculus import Span, Word
from gvdebug.text.source import FILE_START


class Sort(StrEnum):
    VALUE = "value"
    FIELD = "field"
    STORE = "store"


class Variable:
    """Variables are told apart by identity and not by name, so no substitution can capture one."""

    __slots__ = ("framing", "name", "pinned", "sort", "used")

    def __init__(self, name: str, sort: Sort = Sort.VALUE) -> None:
        self.name = name
        self.sort = sort
        self.framing = False
        """Whether its `forall` is plainly true of each object whose cells are the same in both stores."""
        self.pinned: Term | None = None
        """The only value that can decide its quantifier, where an equation in the body plainly says so."""
        self.used = False


R_BEFORE, S_BEFORE = Variable("r"), Variable("s", Sort.STORE)
R_AFTER, S_AFTER = Variable("r'"), Variable("s'", Sort.STORE)
ALLOC = "alloc"


class Literal(NamedTuple):
    """`false`, `true`, `nil` (as `None`), or the name of a field."""

    value: bool | str | None


class Select(NamedTuple):
    store: Term
    owner: Term
    field: Term


class Store(NamedTuple):
    store: Term
    owner: Term
    field: Term
    value: Term


Term: TypeAlias = Literal | Variable | Select | Store | Word
"""A `Word` is a name as it was parsed. A well-formed relation has none."""


class Equal(NamedTuple):
    left: Term
    right: Term
    negated: bool = False
    span: Span = FILE_START


class Not(NamedTuple):
    operand: Relation
    span: Span = FILE_START


class Junction(NamedTuple):
    """A conjunction or a disjunction of any length."""

    conjunctive: bool
    parts: Sequence[Relation]
    span: Span = FILE_START


class Implies(NamedTuple):
    antecedent: Relation
    consequent: Relation
    span: Span = FILE_START


class Equivalent(NamedTuple):
    left: Relation
    right: Relation
    span: Span = FILE_START


class Quantified(NamedTuple):
    universal: bool
    variables: Sequence[Variable]
    body: Relation
    span: Span = FILE_START


Relation: TypeAlias = Equal | Not | Junction | Implies | Equivalent | Quantified


class Specification(NamedTuple):
    """The well-formed relation that a method or `main` declares."""

    relation: Relation
    evaluable: bool
    """Whether a run can tell its truth, which it cannot if a bound variable ranges over stores."""
    quantified: bool = False
    fields: Iterable[str] = ()
    """What a variable of the sort of fields ranges over, besides `alloc`."""


TRIVIAL = Specification(Equal(R_AFTER, R_AFTER), evaluable=True)
"""What stands for a relation that is left out (Section 3.1)."""


def is_store(e: Term) -> bool:
    return type(e) is Store or (type(e) is Variable and e.sort is Sort.STORE)


def leaves(root: Relation | Term) -> Iterator[Literal | Variable]:
    """Every occurrence of a constant or a variable, binding ones too."""
    todo: list[Relation | Term] = [root]
    while todo:
        match node := todo.pop():
            case Literal() | Variable():
                yield node
            case Select() | Store():
                todo += node
            case Equal(left, right) | Equivalent(left, right) | Implies(left, right):
                todo += left, right
            case Not(operand):
                todo.append(operand)
            case Junction(_, parts):
                todo += parts
            case Quantified(_, variables, body):
                todo += *variables, body


def substitute(R: Relation, terms: Mapping[Variable, Term]) -> Relation:
    """R[x := e], for each `x` and `e` of `terms` at once."""

    def term(e: Term) -> Term:
        if isinstance(e, Select):
            return Select(term(e.store), term(e.owner), term(e.field))
        if isinstance(e, Store):
            return Store(term(e.store), term(e.owner), term(e.field), term(e.value))
        return terms.get(e, e) if isinstance(e, Variable) else e

    def relation(R: Relation) -> Relation:
        match R:
            case Equal():
                return Equal(term(R.left), term(R.right), R.negated, R.span)
            case Not():
                return Not(relation(R.operand), R.span)
            case Junction():
                return Junction(R.conjunctive, [relation(part) for part in R.parts], R.span)
            case Implies():
                return Implies(relation(R.antecedent), relation(R.consequent), R.span)
            case Equivalent():
                return Equivalent(relation(R.left), relation(R.right), R.span)
            case Quantified():
                return Quantified(R.universal, R.variables, relation(R.body), R.span)

    return relation(R)
