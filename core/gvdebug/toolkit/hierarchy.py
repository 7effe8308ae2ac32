"""Nominal types with single inheritance. Nothing here recurses, so a hierarchy may have any depth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Self, TypeVar

from gvdebug.toolkit.sequences import linked


class Nominal:
    """A declared class or type, compared by identity. It is related to none until `in_preorder` has numbered it."""

    def __init__(self, name: str, parent: Self | None = None) -> None:
        self.name = name
        self.parent: Self | None = parent
        self._first, self._last = -1, -2
        """The numbers of this type and of the last of those below it."""

    def __str__(self) -> str:
        return self.name

    def __le__(self, other: Self) -> bool:
        """self <: other, in constant time."""
        return other._first <= self._first <= other._last

    def upwards(self) -> Iterator[Self]:
        """This type, its parent, and so on."""
        return linked(self, "parent")

    def join(self, other: Self) -> Self | None:
        """The nearest common supertype, if the two have the same root."""
        return next((each for each in self.upwards() if other <= each), None)


N = TypeVar("N", bound=Nominal)


def on_cycles(types: Iterable[N]) -> set[N]:
    """The types that are among their own ancestors. One that only inherits from such a type is not."""
    reached_from: dict[N, N] = {}
    cyclic: set[N] = set()
    for start in types:
        each: N | None = start
        while each and each not in reached_from:
            reached_from[each] = start
            each = each.parent
        while each and reached_from[each] is start and each not in cyclic:
            cyclic.add(each)
            each = each.parent
    return cyclic


def in_preorder(types: Iterable[N]) -> list[N]:
    """Number a whole hierarchy that has no cycle, and list each type after its parent, siblings in the given order."""
    children: dict[N | None, list[N]] = {}
    for each in types:
        children.setdefault(each.parent, []).append(each)
    order: list[N] = []
    pending = children[None][::-1]
    while pending:
        each = pending.pop()
        each._first = each._last = len(order)
        order.append(each)
        pending += reversed(children.get(each, ()))
    for each in reversed(order):
        if each.parent:
            each.parent._last = max(each.parent._last, each._last)
    return order
