"""A persistent array in which the differences between two versions can be found without reading all of it.

`Return` compares the store with that of the call. A hash map would take time in the size of the heap for that;
a trie of tuples skips each subtree that the two versions share.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, Generic, TypeVar

T = TypeVar("T")

# Three levels of 32 under a root of any width: even a million objects copy about 128 pointers for a write.
_BITS, _MASK, _ROOT_SHIFT = 5, 31, 15


class Table(Generic[T]):
    """The items numbered 1 to `size`. The last leaf lies outside the trie, so writing a new item copies only that."""

    __slots__ = ("_root", "_tail", "size")

    def __init__(self, size: int = 0, root: tuple[Any, ...] = (), tail: tuple[T, ...] = ()) -> None:
        self.size = size
        self._root = root
        self._tail = tail

    def __getitem__(self, number: int) -> T:
        i = number - 1
        if (in_tail := i - self.size + len(self._tail)) >= 0:
            return self._tail[in_tail]
        item: T = self._root[i >> _ROOT_SHIFT][i >> 2 * _BITS & _MASK][i >> _BITS & _MASK][i & _MASK]
        return item

    def set(self, number: int, item: T) -> Table[T]:
        """Replace an item, or add the one after the last."""
        size, root, tail = self.size, self._root, self._tail
        i = number - 1 - size + len(tail)
        if i < 0:
            return Table(size, _set(root, _ROOT_SHIFT, number - 1, item, 0), tail)
        if i > _MASK:
            return Table(number, self._whole(), (item,))
        return Table(max(number, size), root, (*tail[:i], item, *tail[i + 1 :]))

    def differing(self, other: Table[T]) -> Iterator[int]:
        """In order, the numbers whose items are unequal, or that only one of the two has."""
        if self._root is other._root:
            return _differing(self._tail, other._tail, 0, self.size - len(self._tail) + 1)
        return _differing(self._whole(), other._whole(), _ROOT_SHIFT, 1)

    def _whole(self) -> tuple[Any, ...]:
        return _set(self._root, _ROOT_SHIFT, self.size - len(self._tail), self._tail, _BITS)


def _set(node: tuple[Any, ...], shift: int, offset: int, item: object, last_shift: int) -> tuple[Any, ...]:
    """Replace or add an item or, if `last_shift` stops one level short of the items, a whole leaf."""
    i = offset >> shift
    copy = [*node] if i < len(node) else [*node, ()]
    copy[i] = _set(copy[i], shift - _BITS, offset - (i << shift), item, last_shift) if shift > last_shift else item
    return tuple(copy)


def _differing(left: tuple[Any, ...], right: tuple[Any, ...], shift: int, first: int) -> Iterator[int]:
    for i, (one, other) in enumerate(zip_longest(left, right, fillvalue=())):
        if one is not other and one != other:
            if shift:
                yield from _differing(one, other, shift - _BITS, first + (i << shift))
            else:
                yield first + i
