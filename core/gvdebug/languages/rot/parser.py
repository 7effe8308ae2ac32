"""From source text to a syntax tree."""

from pathlib import Path
from typing import Any, NamedTuple

from gvdebug.calculus import Grammar, Source, Span, Word
from gvdebug.languages.rot import relations, syntax
from gvdebug.languages.rot.relations import Relation, Term
from gvdebug.languages.rot.syntax import Command

GRAMMAR = Grammar(Path(__file__).with_name("grammar.lark"), words={"DIAMOND": "`<>`"}, brackets={"⟨": 1, "⟩": -1})


def parse(source: Source) -> syntax.Tree:
    """Raises `Rejected`."""
    tree: syntax.Tree = GRAMMAR.parse(source, _Builder(source))
    return tree


class _Binder(NamedTuple):
    span: Span
    v: str
    T: str


class _RelationBuilder:
    def false(self, span: Span) -> bool:
        return False

    def true(self, span: Span) -> bool:
        return True

    def nil(self, span: Span) -> None:
        return None

    def equivalence(self, span: Span, left: Relation, right: Relation) -> Relation:
        return relations.Equivalent(left, right, span)

    def implies(self, span: Span, antecedent: Relation, consequent: Relation) -> Relation:
        return relations.Implies(antecedent, consequent, span)

    def follows(self, span: Span, consequent: Relation, antecedent: Relation) -> Relation:
        return relations.Implies(antecedent, consequent, span)

    def disjunction(self, span: Span, *parts: Relation) -> Relation:
        return parts[0] if len(parts) == 1 else relations.Junction(False, parts, span)

    def conjunction(self, span: Span, *parts: Relation) -> Relation:
        return parts[0] if len(parts) == 1 else relations.Junction(True, parts, span)

    def negation(self, span: Span, operand: Relation) -> Relation:
        return relations.Not(operand, span)

    def equal(self, span: Span, left: Term, right: Term) -> Relation:
        return relations.Equal(left, right, False, span)

    def unequal(self, span: Span, left: Term, right: Term) -> Relation:
        return relations.Equal(left, right, True, span)

    def quantified(self, span: Span, universal: bool, variables: list[relations.Variable], body: Relation) -> Relation:
        return relations.Quantified(universal, variables, body, span)

    def forall(self, span: Span) -> bool:
        return True

    def exists(self, span: Span) -> bool:
        return False

    def names(self, span: Span, *names: Word) -> list[relations.Variable]:
        return [relations.Variable(name.text) for name in names]

    def constant_term(self, span: Span, c: bool | None) -> Term:
        return relations.Literal(c)

    def alloc(self, span: Span) -> Term:
        return relations.Literal(relations.ALLOC)

    def register_before(self, span: Span) -> Term:
        return relations.R_BEFORE

    def register_after(self, span: Span) -> Term:
        return relations.R_AFTER

    def store_before(self, span: Span) -> Term:
        return relations.S_BEFORE

    def store_after(self, span: Span) -> Term:
        return relations.S_AFTER

    def select(self, span: Span, store: Term, owner: Term, field: Term) -> Term:
        return relations.Select(store, owner, field)

    def store(self, span: Span, store: Term, owner: Term, field: Term, value: Term) -> Term:
        return relations.Store(store, owner, field, value)


class _Builder(_RelationBuilder):
    """All names share one name space and the declarations come first, so they tell which command a name is."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._fields: set[str] = set()
        self._methods: set[str] = set()

    def start(self, span: Span, *parts: Any) -> syntax.Tree:
        return syntax.Tree(parts[:-1], parts[-1])

    def subtyping_pair(self, span: Span, T: Word, U: Word) -> syntax.Declaration:
        return syntax.SubtypingPair(span, T.text, U.text)

    def field_triple(self, span: Span, f: Word, T: Word, U: Word) -> syntax.Declaration:
        self._fields.add(f.text)
        return syntax.FieldTriple(span, f.text, T.text, U.text)

    def method_quadruple(self, span: Span, m: Word, T: Word, U: Word, R: Relation | None) -> syntax.Declaration:
        self._methods.add(m.text)
        return syntax.MethodQuadruple(span, m.text, T.text, U.text, R)

    def main(self, span: Span, keyword: Word, signature: list[Any] | None, body: Command) -> syntax.Main:
        if signature is None:
            return syntax.Main(keyword.span, body)
        T, U, R = signature
        return syntax.Main(keyword.span, body, T.text, U.text, R)

    def command(self, span: Span, *parts: Any) -> Command:
        a: Command = parts[-1]
        for part in reversed(parts[:-1]):
            if isinstance(part, _Binder):
                a = syntax.Binding(part.span.through(span), part.v, part.T, a)
            else:
                a = syntax.Composition(self._source.span(part.span.start, span.end), part, a)
        return a

    def binder(self, span: Span, v: Word, T: Word) -> _Binder:
        return _Binder(span, v.text, T.text)

    def conditional(self, span: Span, a0: Command, diamond: Word, a1: Command) -> Command:
        return syntax.Conditional(span.at(diamond.span), a0, a1)

    def chain(self, span: Span, a: Command, *following: Command) -> Command:
        for a1 in following:
            a = syntax.Composition(span.through(a1.span), a, a1)
        return a

    def constant_command(self, span: Span, c: bool | None) -> Command:
        return syntax.Constant(span, c)

    def name_command(self, span: Span, name: Word) -> Command:
        if name.text in self._fields:
            return syntax.FieldSelection(span, name.text)
        if name.text in self._methods:
            return syntax.MethodInvocation(span, name.text)
        return syntax.LocalVariable(span, name.text)

    def field_update(self, span: Span, f: Word, v: Word) -> Command:
        return syntax.FieldUpdate(span, f.text, v.text)

    def group(self, span: Span, a: Command) -> Command:
        a.span = span.at(a.span)
        return a

    def construction(self, span: Span, T: Word, *members: syntax.Member) -> Command:
        return syntax.ObjectConstruction(span, T.text, members)

    def member(self, span: Span, name: Word, body: Command) -> syntax.Member:
        return syntax.Member(name, body)
