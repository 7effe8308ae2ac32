"""Why a relation is true or false at a Return: its parts with their real values, and the cells behind them."""

from collections.abc import Sequence
from functools import partial
from math import inf
from typing import Any

from gvdebug.calculus import Cell, Lazy, Mark, Node, Observer, Ref, Stuck
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.notation import relation_text, show, term_text
from gvdebug.languages.rot.relations import (
    R_AFTER,
    R_BEFORE,
    S_AFTER,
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
    Term,
    Variable,
    is_store,
)
from gvdebug.languages.rot.state import REGISTER, State, select
from gvdebug.text.display import listed

NOT_CHECKED = "not checked: it quantifies over stores"

_UNFOLDED_LEVELS = 4
_MOST_FACTS = 6
_MOST_CELLS = 64


def fulfilment(state: State) -> Node:
    """The premise of a Return that passes."""
    R = state.call.unit.R
    if R is TRIVIAL:
        return Node(relation_text(R.relation), mark=Mark.HOLDS, note="no relation is declared", name="relation")
    if not R.evaluable:
        text, span = relation_text(R.relation), R.relation.span
        return Node(text, mark=Mark.ASSUMED, span=span, note=NOT_CHECKED, name="relation")
    return _row(Transition(state, state.call, inf), R.relation, True)


def breach(state: State, observer: Observer | None) -> Stuck:
    """The failure of a Return, narrowed to one false conjunct. The observer hears of what held on the way there."""
    unit = state.call.unit
    transition = Transition(state, state.call, inf)
    R = unit.R.relation
    chosen: dict[Variable, Any] = {}
    held: list[Relation] = []
    while True:
        if isinstance(R, Implies):
            held.append(R.antecedent)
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
            observer.attach(partial(_row, transition, part, True))
    evidence = _Evidence(state, chosen)
    evidence.holds(R)
    conjunct = relation_text(R)
    instance = f" for {_bindings(chosen)}" if chosen else ""
    return Stuck(
        "relation",
        conjunct + instance,
        f"`{unit.name}` breaks its relation: `{conjunct}` is false{instance}",
        wanted=conjunct,
        found=listed([*evidence.facts][:_MOST_FACTS]),
        detail=R.span,
        cells=[*evidence.cells][:_MOST_CELLS],
    )


def _bindings(values: dict[Variable, Any]) -> str:
    return ", ".join(f"{x.name} = {show(value)}" for x, value in [*values.items()][:_MOST_FACTS])


def _differing(transition: Transition, R: Equal) -> str:
    """Where the two stores of an equation differ."""
    cell = transition.difference(R.left, R.right)
    if cell is None:
        return "the two stores have the same cells"
    left, right = (show(updates.get(cell, select(σ, *cell))) for σ, updates in map(transition.store, R[:2]))
    return f"{show(cell[0])}.{cell[1]} is {left} in {term_text(R.left)} and {right} in {term_text(R.right)}"


def _row(transition: Transition, R: Relation, truth: bool, level: int = 0) -> Node:
    """A relation whose truth is known, over those of its parts that its evaluation reached."""

    def below() -> Sequence[Node]:
        parts = _reached(transition, R, truth)
        return Lazy(len(parts), lambda index: _row(transition, *parts[index], level + 1))

    note = ""
    if isinstance(R, Equal) and is_store(R.left):
        note = _differing(transition, R)
    elif isinstance(R, Equal):
        left, right = transition.value(R.left), transition.value(R.right)
        note = f"{show(left)} {'=' if left == right else '!='} {show(right)}"
    elif isinstance(R, Quantified) and truth != R.universal:
        note = f"for {_bindings(transition.witness(R) or {})}"
    return Node(
        relation_text(R),
        mark=Mark.HOLDS if truth else Mark.DIM,
        span=R.span,
        below=() if isinstance(R, Equal | Quantified) else below,
        note=note if truth else f"false: {note}" if note else "false",
        name="relation",
        folded=level >= _UNFOLDED_LEVELS,
    )


def _reached(transition: Transition, R: Relation, truth: bool) -> list[tuple[Relation, bool]]:
    match R:
        case Not(operand):
            return [(operand, not truth)]
        case Implies(antecedent, consequent):
            return [(antecedent, True), (consequent, truth)] if transition.holds(antecedent) else [(antecedent, False)]
        case Equivalent(left, right):
            return [(left, first := transition.holds(left)), (right, first == truth)]
        case Junction(conjunctive, parts) if truth == conjunctive:
            return [(part, truth) for part in parts]
        case Junction(conjunctive, parts):
            deciding = next(i for i, part in enumerate(parts) if transition.holds(part) == truth)
            return [*((part, conjunctive) for part in parts[:deciding]), (parts[deciding], truth)]
    return []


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
                self.facts[_differing(self, R)] = None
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
                cell = term_text(Select(e.store, Literal(show(h)), Literal(f)))
                self.facts[f"{cell} is {show(self.value(e))}"] = None
        elif e is R_AFTER or e is R_BEFORE:
            self.facts[f"{term_text(e)} is {show(self.value(e))}"] = None
            if e is R_AFTER:
                self.cells[REGISTER] = None
