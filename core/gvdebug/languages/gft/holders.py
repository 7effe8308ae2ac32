"""Who holds a permission, in words."""

from collections.abc import Iterable
from heapq import nsmallest

from gvdebug.calculus import Holder
from gvdebug.languages.gft.internal import UNNAMED, Role
from gvdebug.languages.gft.notation import show_value
from gvdebug.languages.gft.state import FieldOf, Indirect, Multiset, Reference, Store

_MOST_HOLDERS = 3


def holder_name(mu: Store, holder: Reference) -> str:
    if isinstance(holder, Indirect):
        x = holder.variable
        return f"{x.name if x.role is Role.PASSING else x.title} in {holder.frame}"
    if isinstance(holder, FieldOf):
        return f"{show_value(mu, holder.owner)}.{holder.name}"
    return "the value in the hole"


def holder_order(holder: Reference) -> tuple[int, int, str]:
    """The value in the hole, then variables from the newest, then fields."""
    if isinstance(holder, Indirect):
        return 1, -holder.number, ""
    return (2, holder.owner.number, holder.name) if isinstance(holder, FieldOf) else (0, 0, "")


def first_holders(holders: Iterable[Reference]) -> list[Reference]:
    return nsmallest(_MOST_HOLDERS, holders, key=holder_order)


def holders_of(R: Multiset) -> Holder | None:
    """All who hold a permission to one object, as the one holder that the engine knows for a cell.

    The engine chains moves by comparing these, so the text depends on nothing that a step could change without
    reporting a move: not on a class, and not on which of `ret`, `y'` and the hole has a value that is in transit.
    """
    parts = []
    total = 0
    for (k, D), holders in R.items():
        total += len(holders)
        if len(holders) > _MOST_HOLDERS:
            parts.append(f"{len(holders):,} references as {k}({D.name})")
            continue
        for holder in holders:
            if isinstance(holder, Indirect):
                name = holder.variable.title
            else:
                name = f"#{holder.owner.number}.{holder.name}" if isinstance(holder, FieldOf) else UNNAMED
            parts.append(f"{name} as {k}({D.name})")
    parts.sort()
    return (" and ".join(parts), total) if parts else None
