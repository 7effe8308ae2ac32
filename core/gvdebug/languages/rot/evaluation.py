"""The truth of a relation between two states of a run: "holds" of Appendix A.0, by evaluation."""

from collections.abc import Iterator
from typing import Any

from gvdebug.calculus import LimitReached, Ref
from gvdebug.languages.rot.relations import (
    ALLOC,
    R_AFTER,
    R_BEFORE,
    S_AFTER,
    S_BEFORE,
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
    Store,
    Term,
    Variable,
    is_store,
)
from gvdebug.languages.rot.state import Call, DataStore, State, Value, differences, object_name, select

# Some ten seconds. Nested quantifiers take time exponential in their number, and one step cannot be interrupted.
MAX_INSTANCES = 5_000_000

_UNALLOCATED = "unallocated"

StoreCell = tuple[Value, str]


class Transition:
    """From the pre-state of a call to a later state. Its quantifiers may try `allowance` values in all."""

    def __init__(self, state: State, call: Call, allowance: float | None = None) -> None:
        self.values: dict[Variable, Any] = {R_BEFORE: call.r, S_BEFORE: call.σ, R_AFTER: state.r, S_AFTER: state.σ}
        self._μ = state.μ
        self._fields = call.unit.R.fields
        self._allowance = allowance or MAX_INSTANCES

    def holds(self, R: Relation) -> bool:
        if type(R) is Equal:
            if is_store(R.left):
                return (self.difference(R.left, R.right) is None) != R.negated
            return bool(self.value(R.left) == self.value(R.right)) != R.negated
        if type(R) is Implies:
            return not self.holds(R.antecedent) or self.holds(R.consequent)
        if type(R) is Junction:
            for part in R.parts:
                if self.holds(part) != R.conjunctive:
                    return not R.conjunctive
            return R.conjunctive
        if type(R) is Not:
            return not self.holds(R.operand)
        if type(R) is Equivalent:
            return self.holds(R.left) == self.holds(R.right)
        assert type(R) is Quantified
        return (self.witness(R) is None) == R.universal

    def value(self, e: Term) -> Any:
        """The value, or the name of the field, that a term stands for."""
        if type(e) is Variable:
            return self.values[e]
        if type(e) is Literal:
            return e.value
        assert type(e) is Select
        σ, updates = self.store(e.store)
        h, f = self.value(e.owner), self.value(e.field)
        return updates[h, f] if updates and (h, f) in updates else select(σ, h, f)

    def store(self, e: Term) -> tuple[DataStore, dict[StoreCell, Value]]:
        """The store that a term stands for, as one of the two states' and the updates to it."""
        if type(e) is Variable:
            return self.values[e], {}
        assert type(e) is Store
        σ, updates = self.store(e.store)
        updates[self.value(e.owner), self.value(e.field)] = self.value(e.value)
        return σ, updates

    def difference(self, left: Term, right: Term) -> StoreCell | None:
        """A cell in which two stores differ. Only those that the terms or the run have updated are looked at."""
        (σ0, updates0), (σ1, updates1) = self.store(left), self.store(right)
        updated = updates0 | updates1
        if σ0 is not σ1:
            for changed in differences(σ0, σ1, self._μ):
                if changed not in updated:
                    return changed
        for cell in updated:
            if updates0.get(cell, select(σ0, *cell)) != updates1.get(cell, select(σ1, *cell)):
                return cell
        return None

    def witness(self, R: Quantified, bound: int = 0) -> dict[Variable, Any] | None:
        """Values of the variables that make the body of a `forall` false, or that of an `exists` true."""
        if bound == len(R.variables):
            return {} if self.holds(R.body) != R.universal else None
        x, found = R.variables[bound], None
        for value in self._range(x):
            self._allowance -= 1
            if self._allowance < 0:
                raise LimitReached("quantifier", f"a relation would try more than {MAX_INSTANCES:,} values")
            self.values[x] = value
            if (rest := self.witness(R, bound + 1)) is not None:
                found = {x: value, **rest}
                break
        self.values.pop(x, None)
        return found

    def _range(self, x: Variable) -> Iterator[Any]:
        μ = self._μ
        if x.pinned:
            yield self.value(x.pinned)
        elif not x.used:
            yield None
        elif x.sort is Sort.FIELD:
            yield from self._fields
            yield ALLOC
        elif x.framing:
            yield from (object_name(μ, n) for n in self.values[S_BEFORE].differing(self.values[S_AFTER]))
        else:
            # There are infinitely many unallocated names, but a relation can only tell those apart that it holds.
            held = max((h.number for h in self.values.values() if type(h) is Ref), default=0)
            yield from (object_name(μ, n) for n in range(1, μ.size + 1))
            yield from (None, False, True)
            yield from (Ref(n, _UNALLOCATED) for n in range(μ.size + 1, max(held, μ.size) + 2))
