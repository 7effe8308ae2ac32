"""Sets of permissions, the paper's A.

A set is a persistent map from pages of 256 objects to bit masks: the permission for the i-th field of object n is
bit `256 i + n mod 256` of page `n div 256`. So a whole set is handed over by reference, a change costs as much
as the pages that it touches, and a pane can show any stretch of a large set in order without sorting all of it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Cell, Lazy, Ref
from gvdebug.toolkit.tuples import make

PAGE_BITS = 8
IN_PAGE = (1 << PAGE_BITS) - 1

Permissions: TypeAlias = Map[int, int]
"""No page is empty."""
Footprint: TypeAlias = dict[int, int]
"""⌊φ⌋, in the same form. It grows while φ is checked."""
Pages: TypeAlias = Permissions | Footprint

NONE: Permissions = Map()


def field_bit(index: int) -> int:
    """The mask of the index-th field, before it is shifted to an object's place in its page."""
    return 1 << (index << PAGE_BITS)


def contains(pages: Pages, o: Ref, index: int) -> bool:
    return bool(pages.get(o.number >> PAGE_BITS, 0) & (field_bit(index) << (o.number & IN_PAGE)))


def union(A: Permissions, more: Pages) -> Permissions:
    """A ∪ more, in time that depends on the smaller of two sets."""
    if isinstance(more, Map) and len(A) < len(more):
        A, more = more, A
    if more:
        for page, mask in more.items():
            A = A.set(page, A.get(page, 0) | mask)
    return A


def without(A: Permissions, subset: Footprint) -> Permissions:
    """A \\ subset, in time that depends on the subset."""
    for page, mask in subset.items():
        rest = A[page] ^ mask
        A = A.set(page, rest) if rest else A.delete(page)
    return A


class Loss(NamedTuple):
    """Permissions of one page that the step at position `step` left to nobody."""

    mask: int
    step: int
    how: str
    earlier: "Loss | None"


Lost: TypeAlias = Map[int, tuple[int, Loss]]
"""For each page, all that is lost and the latest loss. A permission is lost once, so a chain is short."""


def lose(lost: Lost, pages: Pages, step: int, how: str) -> Lost:
    for page, mask in pages.items():
        before, earlier = lost.get(page) or (0, None)
        lost = lost.set(page, (before | mask, make(Loss, (mask, step, how, earlier))))
    return lost


def loss_of(lost: Lost, o: Ref, index: int) -> Loss | None:
    bit = field_bit(index) << (o.number & IN_PAGE)
    everything, loss = lost.get(o.number >> PAGE_BITS) or (0, None)
    while everything & bit and loss:
        if loss.mask & bit:
            return loss
        loss = loss.earlier
    return None


def members(page: int, mask: int) -> list[tuple[int, int]]:
    """The (object number, field index) of each permission in a page, sorted."""
    bits = (bit for bit, digit in enumerate(reversed(f"{mask:b}")) if digit == "1")
    return sorted((page << PAGE_BITS | bit & IN_PAGE, bit >> PAGE_BITS) for bit in bits)


Layout: TypeAlias = Mapping[str, Mapping[str, int]]
"""For each class, the index of each field, in their order."""
Heap: TypeAlias = Map[int, tuple[Any, ...]]
"""H: for each object's number, the values of its fields and then its `Ref`."""


class Locations:
    """A set of permissions as the engine's cells, in the order of allocation. Making one costs nothing."""

    def __init__(self, pages: Pages, heap: Heap, layout: Layout) -> None:
        self._pages = pages
        self._heap = heap
        self._layout = layout

    def __contains__(self, cell: object) -> bool:
        match cell:
            case (Ref() as o, str(name)) if name in self._layout.get(o.cls, ()):
                return contains(self._pages, o, self._layout[o.cls][name])
        return False

    def __bool__(self) -> bool:
        return bool(self._pages)

    def __len__(self) -> int:
        return sum(map(int.bit_count, self._pages.values()))

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.in_order)

    @cached_property
    def in_order(self) -> Sequence[tuple[Ref, str]]:
        pages = sorted(self._pages)
        starts = [0, *accumulate(self._pages[page].bit_count() for page in pages)]
        opened: dict[int, list[tuple[int, int]]] = {}

        def location(position: int) -> tuple[Ref, str]:
            at = bisect_right(starts, position) - 1
            if at not in opened:
                opened[at] = members(pages[at], self._pages[pages[at]])
            number, index = opened[at][position - starts[at]]
            o = self._heap[number][-1]
            return o, list(self._layout[o.cls])[index]

        return Lazy(starts[-1], location)
