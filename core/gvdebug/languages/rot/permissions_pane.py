"""The pending specifications, which stand where other calculi have permissions: a row for each running unit."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

from gvdebug.calculus import LimitReached, Mark, Node, Ref, drawn_from
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.explanation import NOT_CHECKED
from gvdebug.languages.rot.notation import show_relation, show_term, show_value
from gvdebug.languages.rot.relations import (
    ALLOC,
    R_AFTER,
    S_AFTER,
    S_BEFORE,
    TRIVIAL,
    Equal,
    Implies,
    Junction,
    Relation,
    Store,
    Term,
    is_store,
    leaves,
)
from gvdebug.languages.rot.state import HALT, Call, State, calls, differences, select

# A row is made at every key press, so its quantifiers get about a millisecond.
_ALLOWANCE = 500
_PAGE = 12


def rows(state: State) -> Sequence[Node]:
    if state.control is HALT:
        return ()
    return drawn_from(state.call.depth, (_unit_row(state, call) for call in calls(state)))


def _unit_row(state: State, call: Call) -> Node:
    unit = call.unit
    mark, note = _standing(state, call)
    text = f"{unit.name} on {show_value(call.r)}" if call.caller else unit.name

    def below() -> Sequence[Node]:
        changes = _changes(state, call, differences(call.σ, state.σ, state.μ))
        changed = Node("changed" if changes else "changed: nothing", below=changes, key="changed")
        if unit.R is TRIVIAL:
            return [changed]
        relation = Node(show_relation(unit.R.relation), span=unit.R.relation.span, key="relation")
        return [relation, Node(f"may change: {_may_change(state, call)}", key="bound"), changed]

    folded = call is not state.call
    key = call.depth, call.start
    return Node(text, "", mark, unit.span, below, note=note, key=key, folded=folded, position=call.start)


def _standing(state: State, call: Call) -> tuple[Mark, str]:
    R = call.unit.R
    if R is TRIVIAL:
        return Mark.NONE, "no relation"
    if not R.evaluable:
        return Mark.ASSUMED, NOT_CHECKED
    try:
        holds = Transition(state, call, _ALLOWANCE).holds(R.relation)
    except LimitReached:
        return Mark.ASSUMED, "too large to evaluate before it returns"
    return (Mark.HOLDS, "would hold now") if holds else (Mark.OPEN, "would not hold now")


def _changes(state: State, call: Call, cells: Iterator[tuple[Ref, str]]) -> list[Node]:
    """One page of the cells that differ from the pre-state, and a folded row for the rest."""
    page = list(islice(cells, _PAGE + 1))
    changed = [
        Node(
            f"{h}.{f} = {show_value(select(state.σ, h, f))}",
            note="new" if h.number > call.σ.size else f"was {show_value(select(call.σ, h, f))}",
            key=(h, f),
            path=None if f == ALLOC else f"{h}.{f}",
            cell=(h, f),
        )
        for h, f in page[:_PAGE]
    ]
    if len(page) > _PAGE:
        rest = partial(_changes, state, call, chain(page[_PAGE:], cells))
        changed.append(Node("⋮ more", mark=Mark.DIM, below=rest, key="more", folded=True))
    return changed


def _may_change(state: State, call: Call) -> str:
    transition = Transition(state, call, _ALLOWANCE)
    try:
        updates = _bound(call.unit.R.relation, transition)
    except LimitReached:
        updates = None
    if updates is None:
        return "anything"

    def part(e: Term) -> str:
        return show_value(transition.value(e)) if _is_known(e) else show_term(e)

    cells = dict.fromkeys(f"{part(e.owner)}.{part(e.field)}" for e in updates[:_PAGE])
    return ", ".join([*cells, "…"] if len(updates) > _PAGE else cells) or "nothing"


def _bound(R: Relation, transition: Transition) -> list[Store] | None:
    """The updates by which R says that s' comes from s, if it says so."""
    match R:
        case Equal(left, right, False) if left is S_AFTER or right is S_AFTER:
            e, updates = right if left is S_AFTER else left, []
            while isinstance(e, Store):
                updates.append(e)
                e = e.store
            return updates[::-1] if e is S_BEFORE else None
        case Junction(True, parts):
            for part in parts:
                if (found := _bound(part, transition)) is not None:
                    return found
        case Implies(guard, consequent) if _is_known(guard) and transition.holds(guard):
            return _bound(consequent, transition)
    return None


def _is_known(node: Relation | Term) -> bool:
    """Whether the pre-state settles it: it has neither r' nor any store but s."""
    return all(e is S_BEFORE or not (e is R_AFTER or is_store(e)) for e in leaves(node))
