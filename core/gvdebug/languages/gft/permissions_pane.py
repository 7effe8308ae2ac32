"""The permissions pane: each object's R with the holder of each member, under what the last step did to them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

from gvdebug.calculus import Cell, Mark, Move, Node, Stuck
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.cells import CLASS, PERMISSIONS, Exchange
from gvdebug.languages.gft.holders import holder_name, holder_order
from gvdebug.languages.gft.machine import RULES
from gvdebug.languages.gft.notation import counted, show_value
from gvdebug.languages.gft.state import STORE, Indirect, ObjectRef, Reference, State, Value
from gvdebug.languages.gft.types import Permission
from gvdebug.languages.gft.views import objects
from gvdebug.toolkit.sequences import joined, mapped

# More holders of one permission than this wait under a folded row, since sorting them takes time.
_MOST_LISTED = 12

_Member = tuple[Permission, Reference]


def rows(state: State, moves: Sequence[Move]) -> Sequence[Node]:
    exchanges = [move.cells for move in moves if isinstance(move.cells, Exchange)]
    added = {each.target: each.added for each in exchanges}
    heading = [row for row in (_failed_check(state), _last_step(state, exchanges)) if row]
    return joined(heading, mapped(lambda o: _object_row(state, o, added.get(o)), objects(state[STORE])))


def holdings(state: State) -> Iterator[tuple[Cell, str]]:
    mu = state[STORE]
    for o, (_, _, R) in mu.items():
        for P, holders in R.items():
            yield from (((o, PERMISSIONS), f"{holder_name(mu, holder)} as {P}") for holder in holders)


def _object_row(state: State, o: ObjectRef, added: Sequence[_Member] | None) -> Node:
    mu = state[STORE]
    R = mu[o].permissions
    below: list[Node] = []
    for P in sorted(R, key=str):
        members = partial(_member_rows, state, o, P, added or ())
        if len(R[P]) <= _MOST_LISTED:
            below += members()
        else:
            below.append(Node(f"{P}  {len(R[P]):,} holders", below=members, key=str(P), folded=True))
    mark = Mark.CHANGED if added is not None else Mark.NONE if R else Mark.DIM
    text = f"{show_value(mu, o)}  {counted(R)}"
    return Node(text, mark=mark, below=below, key=o, permission=(o, PERMISSIONS), refers_to=o)


def _member_rows(state: State, o: ObjectRef, P: Permission, added: Sequence[_Member]) -> Sequence[Node]:
    def row(holder: Reference) -> Node:
        return _member_row(state, o, str(P), holder, Mark.CHANGED if (P, holder) in added else Mark.NONE)

    return mapped(row, sorted(state[STORE][o].permissions[P], key=holder_order))


def _member_row(state: State, o: Value, text: str, holder: Reference, mark: Mark) -> Node:
    row = Node(f"{text}  {holder_name(state[STORE], holder)}", mark=mark, key=(text, holder_order(holder)))
    row.permission = (o, PERMISSIONS)
    if isinstance(holder, Indirect):
        e, _, env, _, _, _ = state
        names = [x.name for x in il.body_of(e).parameters if env[x] == holder]
        row.note = f"l{holder.number}" + "".join(f", here {name}" for name in names)
        row.span = holder.variable.span
    return row


def _last_step(state: State, exchanges: Sequence[Exchange]) -> Node | None:
    below = [
        _member_row(state, each.target, f"{sign} {show_value(state[STORE], each.target)} {P}", holder, Mark.CHANGED)
        for each in exchanges
        for sign, members in (("−", each.removed), ("+", each.added))
        for P, holder in members
    ]
    return Node("the last step", below=below, key="last step") if below else None


def _failed_check(state: State) -> Node | None:
    """What an `assert_d` that is about to fail asks for, over the class or the members that stand in its way."""
    e, _, env, _, mu, _ = state
    if not isinstance(e, il.AssertD):
        return None
    try:
        RULES[il.AssertD](e, state, None)
    except Stuck as stuck:
        o = env[e.x].value
        below = [_obstacle(state, o, name) for owner, name in stuck.cells or () if owner == o]
        return Node(f"{show_value(mu, o)} is asked for as {e.T2}", "", Mark.FAILS, e.span, below, key="failed check")
    return None


def _obstacle(state: State, o: Value, name: object) -> Node:
    C, _, R = state[STORE][o]
    if name == CLASS:
        return Node(f"its class is {C}", mark=Mark.FAILS, cell=(o, CLASS))
    holder = cast(Reference, name)
    return _member_row(state, o, next(str(P) for P in R if holder in R[P]), holder, Mark.FAILS)
