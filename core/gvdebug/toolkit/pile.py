"""A persistent stack whose items can be found by their number."""

from __future__ import annotations

from typing import Any, Generic, NamedTuple, TypeVar

from gvdebug.toolkit.tuples import make

T = TypeVar("T")


class Pile(NamedTuple, Generic[T]):
    """The items numbered 1 to `size`, as in Myers, "An applicative random-access stack".

    Two versions share all that they have in common. Those of a hash map with these keys share little, since
    consecutive numbers lie in different nodes, and a timeline keeps thousands of versions.
    """

    size: int
    top: T
    below: Pile[T]
    jump: Pile[T]
    """Some way further down, at distances that follow the skew-binary numbers."""

    def pushed(self, item: T) -> Pile[T]:
        size, _, _, near = self
        far = near.jump
        return make(Pile, (size + 1, item, self, far if size - near.size == near.size - far.size else self))

    def at(self, number: int) -> T:
        """In logarithmic time."""
        if not 1 <= number <= self.size:
            raise IndexError(number)
        pile = self
        while pile.size > number:
            pile = pile.jump if pile.jump.size >= number else pile.below
        return pile.top


def _bottom(size: int, jump: Any) -> Pile[Any]:
    return make(Pile, (size, None, None, jump))


# The two piles under it are at unequal distances, so that no jump leads past it and it needs no link to itself.
EMPTY = _bottom(0, _bottom(-2, _bottom(-6, None)))
