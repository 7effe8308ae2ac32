"""Well-formed relations: E, ∅ ⊢rel R, whose rules Section 3.1 leaves out.

The paper's formulas are untyped. These have three sorts, and that of a bound variable is found by unification.
"""

from collections.abc import Collection, Container, Iterable, Iterator, Sequence

from immutables import Map

from gvdebug.calculus import Word
from gvdebug.languages.rot.notation import show_term
from gvdebug.languages.rot.relations import (
    S_AFTER,
    S_BEFORE,
    TRIVIAL,
    Equal,
    Equivalent,
    Implies,
    Junction,
    Literal,
    Not,
    Quantified,
    Relation,
    Select,
    Sort,
    Specification,
    Store,
    Term,
    Variable,
    leaves,
)

_Scope = Map[str, Variable]


class IllFormed(Exception):
    """A premise of a rule about environments is false. The text says which, in the program's names."""


def well_formed(R: Relation | None, fields: Collection[str]) -> Specification:
    """R with each name resolved and each variable sorted. Raises `IllFormed`.

    `fields` are those declared so far. The specification keeps the collection, and so sees later ones too.
    """
    if R is None:
        return TRIVIAL
    sorter = _Sorter(fields)
    resolved = sorter.relation(R, Map())
    for x in sorter.links:
        found = sorter.find(x)
        x.sort = found if isinstance(found, Sort) else Sort.VALUE
    return Specification(resolved, all(x.sort is not Sort.STORE for x in sorter.links), bool(sorter.links), fields)


def _true_if_unchanged(R: Relation, x: Variable) -> bool:
    """Whether R follows, by its shape alone, from `s'[x, f] = s[x, f]` for all `f`, as a frame condition does."""
    while isinstance(R, Implies | Quantified):
        R = R.consequent if isinstance(R, Implies) else R.body
    match R:
        case Junction(conjunctive, parts):
            return (all if conjunctive else any)(_true_if_unchanged(part, x) for part in parts)
        case Equal(Select(Variable() as s0, x0, f0), Select(Variable() as s1, x1, f1), False):
            return {s0, s1} == {S_BEFORE, S_AFTER} and x0 is x and x1 is x and f0 == f1
    return False


def _guards(body: Relation, universal: bool) -> Iterator[Relation]:
    """The conjuncts that values must satisfy to refute the body of a `forall`, or to prove that of an `exists`."""
    pending = [] if universal else [body]
    while universal and isinstance(body, Implies):
        pending.append(body.antecedent)
        body = body.consequent
    while pending:
        guard = pending.pop()
        if isinstance(guard, Junction) and guard.conjunctive:
            pending += guard.parts
        else:
            yield guard


def _pin(variables: Sequence[Variable], guards: Iterable[Relation]) -> None:
    """The one-point rule: under a guard `x = e`, where `e` has its value before `x` is bound, `x` is `e`."""
    order: dict[Term, int] = {x: index for index, x in enumerate(variables)}
    for guard in guards:
        if isinstance(guard, Equal) and not guard.negated:
            for x, e in (guard.left, guard.right), (guard.right, guard.left):
                if isinstance(x, Variable) and all(order.get(y, -1) < order.get(x, -1) for y in leaves(e)):
                    x.pinned = e


class _Sorter:
    def __init__(self, fields: Container[str]) -> None:
        self._fields = fields
        self.links: dict[Variable, Variable | Sort] = {}
        """A union-find forest of the bound variables. One whose sort is still open points at itself."""

    def relation(self, R: Relation, scope: _Scope) -> Relation:
        match R:
            case Equal():
                left = self._term(R.left, scope)
                return Equal(left, self._sorted(R.right, self._sort(left), scope, left), R.negated, R.span)
            case Not():
                return Not(self.relation(R.operand, scope), R.span)
            case Junction():
                return Junction(R.conjunctive, [self.relation(part, scope) for part in R.parts], R.span)
            case Implies():
                return Implies(self.relation(R.antecedent, scope), self.relation(R.consequent, scope), R.span)
            case Equivalent():
                return Equivalent(self.relation(R.left, scope), self.relation(R.right, scope), R.span)
            case Quantified():
                self.links.update((x, x) for x in R.variables)
                body = self.relation(R.body, scope.update((x.name, x) for x in R.variables))
                for x in R.variables:
                    x.framing = R.universal and _true_if_unchanged(body, x)
                _pin(R.variables, _guards(body, R.universal))
                return Quantified(R.universal, R.variables, body, R.span)

    def _term(self, e: Term, scope: _Scope) -> Term:
        if isinstance(e, Word):
            if e.text not in scope and e.text not in self._fields:
                raise IllFormed(f"`{e.text}` in the relation is neither a bound variable nor a field declared earlier")
            if x := scope.get(e.text):
                x.used = True
            return x or Literal(e.text)
        if not isinstance(e, Select | Store):
            return e
        store = self._sorted(e.store, Sort.STORE, scope)
        owner = self._sorted(e.owner, Sort.VALUE, scope)
        field = self._sorted(e.field, Sort.FIELD, scope)
        if isinstance(e, Select):
            return Select(store, owner, field)
        return Store(store, owner, field, self._sorted(e.value, Sort.VALUE, scope))

    def _sorted(self, e: Term, sort: Variable | Sort, scope: _Scope, compared: Term | None = None) -> Term:
        e = self._term(e, scope)
        found, wanted = self._sort(e), self.find(sort)
        if isinstance(found, Variable):
            self.links[found] = wanted
        elif isinstance(wanted, Variable):
            self.links[wanted] = found
        elif found is not wanted:
            other = f"`{show_term(compared)}` is a {wanted}" if compared else f"a {wanted} is needed there"
            raise IllFormed(f"`{show_term(e)}` in the relation is a {found}, but {other}")
        return e

    def _sort(self, e: Term) -> Variable | Sort:
        if isinstance(e, Variable):
            return self.find(e) if e in self.links else e.sort
        if isinstance(e, Literal) and isinstance(e.value, str):
            return Sort.FIELD
        return Sort.STORE if isinstance(e, Store) else Sort.VALUE

    def find(self, x: Variable | Sort) -> Variable | Sort:
        path = []
        while isinstance(x, Variable) and self.links[x] is not x:
            path.append(x)
            x = self.links[x]
        self.links.update(dict.fromkeys(path, x))
        return x
