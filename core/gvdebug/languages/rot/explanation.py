"""Why a relation is true or false at a Return: its parts with their real values."""

from collections.abc import Sequence
from math import inf
from typing import Any

from gvdebug.calculus import Mark, Node
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.notation import show_relation, show_term, show_value
from gvdebug.languages.rot.relations import (
    TRIVIAL,
    Equal,
    Equivalent,
    Implies,
    Junction,
    Not,
    Quantified,
    Relation,
    Variable,
    is_store,
)
from gvdebug.languages.rot.state import State, select
from gvdebug.toolkit.sequences import mapped

NOT_CHECKED = "not checked: it quantifies over stores"

_UNFOLDED_LEVELS = 4
_MOST_VARIABLES = 6


def fulfilment(state: State) -> Node:
    """The premise of a Return that passes."""
    R = state.call.unit.R
    if R is TRIVIAL:
        return Node(show_relation(R.relation), mark=Mark.HOLDS, note="no relation is declared", name="relation")
    if not R.evaluable:
        text, span = show_relation(R.relation), R.relation.span
        return Node(text, mark=Mark.ASSUMED, span=span, note=NOT_CHECKED, name="relation")
    return relation_row(Transition(state, state.call, inf), R.relation, True)


def show_bindings(values: dict[Variable, Any]) -> str:
    return ", ".join(f"{x.name} = {show_value(value)}" for x, value in [*values.items()][:_MOST_VARIABLES])


def show_difference(transition: Transition, R: Equal) -> str:
    """Where the two stores of an equation differ."""
    cell = transition.difference(R.left, R.right)
    if cell is None:
        return "the two stores have the same cells"
    left, right = (show_value(updates.get(cell, select(σ, *cell))) for σ, updates in map(transition.store, R[:2]))
    return f"{show_value(cell[0])}.{cell[1]} is {left} in {show_term(R.left)} and {right} in {show_term(R.right)}"


def relation_row(transition: Transition, R: Relation, truth: bool, level: int = 0) -> Node:
    """A relation whose truth is known, over those of its parts that its evaluation reached."""

    def below() -> Sequence[Node]:
        return mapped(lambda part: relation_row(transition, *part, level + 1), _reached(transition, R, truth))

    note = ""
    if isinstance(R, Equal) and is_store(R.left):
        note = show_difference(transition, R)
    elif isinstance(R, Equal):
        left, right = transition.value(R.left), transition.value(R.right)
        note = f"{show_value(left)} {'=' if left == right else '!='} {show_value(right)}"
    elif isinstance(R, Quantified) and truth != R.universal:
        note = f"for {show_bindings(transition.witness(R) or {})}"
    return Node(
        show_relation(R),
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
