"""The two ways in which a typed program gets stuck, in words, with the cells whose history explains them."""

from functools import partial
from math import inf
from typing import Any

from gvdebug.calculus import Cell, Observer, Ref, Stuck
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.explanation import relation_row, show_bindings, show_difference
from gvdebug.languages.rot.notation import show_relation, show_term, show_value
from gvdebug.languages.rot.relations import (
    R_AFTER,
    R_BEFORE,
    S_AFTER,
    Equal,
    Implies,
    Junction,
    Literal,
    Quantified,
    Relation,
    Select,
    Term,
    Variable,
    is_store,
    leaves,
)
from gvdebug.languages.rot.reporting import OPENED
from gvdebug.languages.rot.state import REGISTER, State, select
from gvdebug.languages.rot.syntax import FieldSelection, FieldUpdate, MethodInvocation
from gvdebug.text.display import listed

NeedsReceiver = FieldSelection | FieldUpdate | MethodInvocation

_MOST_FACTS = 6
_MOST_CELLS = 64


def nil_receiver(a: NeedsReceiver, observer: Observer | None) -> Stuck:
    if observer:
        observer.open(type(a).__name__, a.span, OPENED, None, a.span)
    if isinstance(a, MethodInvocation):
        message = f"cannot invoke the method `{a.m}` on nil"
    else:
        message = f"cannot {'update' if isinstance(a, FieldUpdate) else 'select'} the field `{a.f}` of nil"
    return Stuck("non-nil", "nil ∈ H", message, wanted="an object", found="nil", detail=a.span, cells=[REGISTER])


def broken_relation(state: State, observer: Observer | None) -> Stuck:
    """The failure of a Return, narrowed to one false conjunct. The observer hears of what held on the way there."""
    unit = state.call.unit
    transition = Transition(state, state.call, inf)
    R = unit.R.relation
    chosen: dict[Variable, Any] = {}
    held: list[Relation] = []
    antecedents: list[Relation] = []
    while True:
        if isinstance(R, Implies):
            held.append(R.antecedent)
            antecedents.append(R.antecedent)
            R = R.consequent
        elif isinstance(R, Junction) and R.conjunctive:
            first = next(i for i, part in enumerate(R.parts) if not transition.holds(part))
            held += R.parts[:first]
            R = R.parts[first]
        elif isinstance(R, Quantified) and R.universal:
            chosen |= transition.witness(R) or {}
            transition.values |= chosen
            R = R.body
        else:
            break
    if observer and observer.derives:
        for part in held:
            observer.attach(partial(relation_row, transition, part, True))
    evidence = _Evidence(state, chosen)
    evidence.holds(R)
    # The body is as much to blame for making an antecedent true as for making the consequent false.
    for antecedent in antecedents:
        if any(e is R_AFTER or e is S_AFTER for e in leaves(antecedent)):
            evidence.holds(antecedent)
    conjunct = show_relation(R)
    instance = f" for {show_bindings(chosen)}" if chosen else ""
    return Stuck(
        "relation",
        conjunct + instance,
        f"`{unit.name}` breaks its relation: `{conjunct}` is false{instance}",
        wanted=conjunct,
        found=listed([*evidence.facts][:_MOST_FACTS]),
        detail=R.span,
        cells=[*evidence.cells][:_MOST_CELLS],
    )


class _Evidence(Transition):
    """Collects what the equations that are evaluated compare: as facts to show, and as cells for `why`."""

    def __init__(self, state: State, chosen: dict[Variable, Any]) -> None:
        super().__init__(state, state.call, inf)
        self.values |= chosen
        self.facts: dict[str, None] = {}
        self.cells: dict[Cell, None] = {}
        self._outer = len(self.values)

    def holds(self, R: Relation) -> bool:
        if isinstance(R, Equal) and len(self.cells) < _MOST_CELLS:
            if not is_store(R.left):
                self._compared(R.left)
                self._compared(R.right)
            elif self._is_outermost:
                self.facts[show_difference(self, R)] = None
                if (cell := self.difference(R.left, R.right)) and isinstance(cell[0], Ref):
                    self.cells[cell] = None
        return super().holds(R)

    @property
    def _is_outermost(self) -> bool:
        """Inside a quantifier a term has a new value for each instance, so it makes no fact."""
        return len(self.values) == self._outer

    def _compared(self, e: Term) -> None:
        if isinstance(e, Select):
            h, f = self.value(e.owner), self.value(e.field)
            σ, updates = self.store(e.store)
            # `why` explains a cell as it is now, which tells nothing of a value that it has lost since the call.
            if isinstance(h, Ref) and (h, f) not in updates and select(σ, h, f) == select(self.values[S_AFTER], h, f):
                self.cells[h, f] = None
            if self._is_outermost:
                cell = show_term(Select(e.store, Literal(show_value(h)), Literal(f)))
                self.facts[f"{cell} is {show_value(self.value(e))}"] = None
        elif e is R_AFTER or e is R_BEFORE:
            self.facts[f"{show_term(e)} is {show_value(self.value(e))}"] = None
            if e is R_AFTER:
                self.cells[REGISTER] = None
