"""The transition relation that the axiomatic semantics (Section 3.1) gives to a well-typed command.

A rule's substitutions are not applied to its premises' relations afterwards, which would take quadratic time. Each
premise is told instead which variables stand for its r, s, r' and s', and which term for each local variable.
The quantifiers of a run of compositions are gathered into one.
"""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from immutables import Map

from gvdebug.languages.rot.declarations import Environment
from gvdebug.languages.rot.relations import (
    ALLOC,
    R_AFTER,
    R_BEFORE,
    S_AFTER,
    S_BEFORE,
    Equal,
    Implies,
    Junction,
    Literal,
    Quantified,
    Relation,
    Select,
    Sort,
    Store,
    Term,
    Variable,
    substitute,
)
from gvdebug.languages.rot.syntax import (
    Binding,
    Command,
    Composition,
    Conditional,
    Constant,
    FieldSelection,
    FieldUpdate,
    LocalVariable,
    MethodInvocation,
    ObjectConstruction,
)

_FALSE, _TRUE, _NIL = Literal(False), Literal(True), Literal(None)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class _Ends(NamedTuple):
    """The register and the store before a command (r, s) and after it (r1, s1), and the local variables."""

    r: Variable
    s: Variable
    r1: Variable
    s1: Variable
    locals: Map[str, Term]

    def local(self, v: str) -> Term:
        return self.locals.get(v) or Variable(v)


class _Premise(NamedTuple):
    a: Command
    ends: _Ends


class Relations:
    """Computes relations. To show only the start of a long one, `most` bounds the commands that are looked at."""

    def __init__(self, E: Environment, most: float = inf) -> None:
        self._E = E
        self._left = most
        self.intermediate: list[Variable] = []
        """The variables that Composition has made."""
        self.receivers: list[tuple[Variable, Command]] = []
        """The commands that promise nothing for `nil`, each with the variable for its register."""
        self.quantified = False
        """Whether the relation of an invoked method has brought in a quantifier."""

    def of(self, a: Command) -> Relation:
        """The strongest R with E, V ⊢ a : T → U : R."""
        return self._relation(a, _Ends(R_BEFORE, S_BEFORE, R_AFTER, S_AFTER, Map()))

    def _relation(self, a: Command, ends: _Ends) -> Relation:
        conjuncts: list[Relation] = []
        fresh: list[Variable] = []
        todo = [_Premise(a, ends)]
        while todo and (self._left > 0 or not conjuncts):
            a, ends = todo.pop()
            if isinstance(a, Composition):
                todo += reversed(self.composition(a, ends))
            elif isinstance(a, Binding):
                todo.append(self.binding(a, ends))
            else:
                self._left -= 1
                fresh += self._newly_named(ends.r1, ends.s1)
                conjuncts.append(_RULES[type(a)](self, a, ends))
        R = _all(*conjuncts) if len(conjuncts) > 1 else conjuncts[0]
        return Quantified(False, fresh, R) if fresh else R

    def constant(self, a: Constant, ends: _Ends) -> Relation:
        _, s, r1, s1, _ = ends
        return _all(Equal(r1, Literal(a.c)), Equal(s, s1))

    def local_variable(self, a: LocalVariable, ends: _Ends) -> Relation:
        _, s, r1, s1, _ = ends
        return _all(Equal(r1, ends.local(a.v)), Equal(s, s1))

    def conditional(self, a: Conditional, ends: _Ends) -> Relation:
        R0, R1 = self._relation(a.a0, ends), self._relation(a.a1, ends)
        return _all(Implies(Equal(ends.r, _FALSE), R0), Implies(Equal(ends.r, _TRUE), R1))

    def composition(self, a: Composition, ends: _Ends) -> tuple[_Premise, _Premise]:
        r, s, r1, s1, V = ends
        q, t = Variable(""), Variable("", Sort.STORE)
        return _Premise(a.a0, _Ends(r, s, q, t, V)), _Premise(a.a1, _Ends(q, t, r1, s1, V))

    def binding(self, a: Binding, ends: _Ends) -> _Premise:
        return _Premise(a.body, ends._replace(locals=ends.locals.set(a.v, ends.r)))

    def object_construction(self, a: ObjectConstruction, ends: _Ends) -> Relation:
        _, s, r1, s1, _ = ends
        store = Store(s, r1, Literal(ALLOC), _TRUE)
        for f, c in a.fields.items():
            store = Store(store, r1, Literal(f), Literal(c))
        return _all(not_nil(r1), Equal(Select(s, r1, Literal(ALLOC)), _FALSE), Equal(s1, store))

    def field_selection(self, a: FieldSelection, ends: _Ends) -> Relation:
        r, s, r1, s1, _ = ends
        return self._unless_nil(a, r, _all(Equal(r1, Select(s, r, Literal(a.f))), Equal(s, s1)))

    def field_update(self, a: FieldUpdate, ends: _Ends) -> Relation:
        r, s, r1, s1, _ = ends
        return self._unless_nil(a, r, _all(Equal(r, r1), Equal(s1, Store(s, r, Literal(a.f), ends.local(a.v)))))

    def method_invocation(self, a: MethodInvocation, ends: _Ends) -> Relation:
        r, s, r1, s1, _ = ends
        R = self._E.methods[a.m].R
        self.quantified |= R.quantified
        return self._unless_nil(a, r, substitute(R.relation, {R_BEFORE: r, S_BEFORE: s, R_AFTER: r1, S_AFTER: s1}))

    def _newly_named(self, q: Variable, t: Variable) -> tuple[Variable, ...]:
        """Composition's variables get their names where they first occur, so that they count up from the left."""
        if q.name:
            return ()
        index = str(len(self.intermediate) // 2 + 1).translate(_SUBSCRIPTS)
        q.name, t.name = f"q{index}", f"t{index}"
        self.intermediate += q, t
        return q, t

    def _unless_nil(self, a: Command, r: Variable, R: Relation) -> Relation:
        self.receivers.append((r, a))
        return Implies(not_nil(r), R)


_RULES: dict[type[Command], Callable[[Relations, Any, _Ends], Relation]] = {
    Constant: Relations.constant,
    LocalVariable: Relations.local_variable,
    Conditional: Relations.conditional,
    ObjectConstruction: Relations.object_construction,
    FieldSelection: Relations.field_selection,
    FieldUpdate: Relations.field_update,
    MethodInvocation: Relations.method_invocation,
}


def _all(*conjuncts: Relation) -> Relation:
    return Junction(True, conjuncts)


def not_nil(r: Variable) -> Relation:
    return Equal(r, _NIL, negated=True)
