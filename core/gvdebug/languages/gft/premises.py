"""The context of source typing, and the premises that several of its rules share."""

from collections.abc import Sequence
from typing import NamedTuple

from gvdebug.calculus import Span, Word
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft import refusals
from gvdebug.languages.gft.classes import Class, Field
from gvdebug.languages.gft.context import EMPTY
from gvdebug.languages.gft.declarations import ClassTable
from gvdebug.languages.gft.internal import Term, Variable
from gvdebug.languages.gft.judgements import Judgement
from gvdebug.languages.gft.types import DYN, PURE, VOID, Permission, Static, Type, split
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import refusal


class Operand(NamedTuple):
    x: Variable
    span: Span


class Premises:
    """Each premise records itself in the judgement j, or raises `Rejected` under the name of the rule."""

    def __init__(self, table: ClassTable, taken: frozenset[str]) -> None:
        self.table = table
        self.delta = EMPTY
        self.scope: dict[str, Variable | None] = {}
        self.ret, self.tmp = _unused("ret", taken), _unused("tmp", taken)

    def coerce(self, j: Judgement, rule: str, operand: Operand, T2: Type, need: str) -> Term:
        """coerce(x, T1 ≫ T2), of Figure 12."""
        x, span = operand
        T1 = self.type_of(x)
        self.assign(x, T2)
        if split(T1, T2):
            j.given("{} : {} ⇛ {}", x.name, T1, T2)
            return il.Assert(span, x, T1, T2)
        if T1 is DYN and T2 is not VOID:
            j.deferred("{} : Dyn ≲ {}", x.name, T2)
            return il.AssertD(span, x, T1, T2)
        raise refusals.no_split(rule, span, need, T1, T2)

    def split_off(self, j: Judgement, rule: str, x: Variable, T2: Type) -> Type:
        """x : T1 and T1 ⇛ T2/T3. It leaves x with T3."""
        T1 = self.type_of(x)
        T3 = split(T1, T2)
        if not T3:
            raise refusals.no_split(rule, j.span, f"`{x.name}` is needed", T1, T2)
        j.given("{} ⇛ {} / {}", T1, T2, T3)
        self.assign(x, T3)
        return T3

    def operands(self, j: Judgement, rule: str, words: Sequence[Word]) -> list[Operand]:
        """The variables of one rule, which are distinct entries of Δ."""
        operands: dict[Variable, Operand] = {}
        for name, span in words:
            x = self.scope.get(name)
            if not x:
                raise refusal(rule, span, wording.no_variable(name))
            if x in operands:
                raise refusals.repeated(rule, span, name)
            operands[x] = Operand(x, span)
        j.variables = list(operands)
        return list(operands.values())

    def target(self, j: Judgement, rule: str, x: Variable) -> Static:
        """x : P C."""
        T = self.type_of(x)
        if not isinstance(T, Static):
            raise refusal(rule, j.span, f"`{x.name}` has the type {T}, so it is no object")
        return T

    def writer(self, j: Judgement, rule: str, x: Variable) -> Permission:
        """x : k(E) D and k ∈ {full, shared}."""
        P = self.target(j, rule, x).permission
        if P.access == PURE:
            raise refusals.read_only(rule, j.span, x.name, P)
        j.given("{} ∈ {{full, shared}}", P.access)
        return P

    def field(self, j: Judgement, rule: str, x: Variable, f: str) -> Field:
        """x : P C and T f ∈ fields(C)."""
        T = self.target(j, rule, x)
        field = T.cls.field_named.get(f)
        if not field:
            raise refusals.no_member(rule, j.span, x.name, T, "field", f, self.table)
        j.given("{} {} ∈ fields({})", field.type, f, T.cls)
        return field

    def fields(self, j: Judgement, rule: str, name: str, ys: Sequence[Operand]) -> tuple[Class, list[Type]]:
        """fields(C) = Ts fs, one for each operand."""
        C = self.table.classes.get(name)
        if not C:
            raise refusal(rule, j.span, wording.no_class(name))
        if len(ys) != len(C.field_named):
            raise refusals.field_count(rule, j.span, C, len(ys))
        j.given("|fields({})| = {}", C, len(ys))
        return C, [field.type for field in C.fields]

    def demote(self, j: Judgement) -> None:
        if self.delta.demotions:
            j.given("Δ↓ forgets the state of each shared or pure variable")
        self.delta = self.delta.demoted()

    def type_of(self, x: Variable) -> Type:
        return self.delta.types[x]

    def assign(self, x: Variable, T: Type) -> None:
        self.delta = self.delta.set(x, T)

    def conclude(self, j: Judgement, rule: str, T: Type, term: Term) -> Judgement:
        j.rule, j.type, j.term, j.after = rule, T, term, self.delta
        return j


def _unused(name: str, taken: frozenset[str]) -> str:
    while name in taken:
        name += "_"
    return name
