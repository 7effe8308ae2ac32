"""Types, the subtyping order (Section 2.0), and the sets of types that a register can be given."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple


class Type:
    __slots__ = ("first", "last", "name", "parent", "subtypes")

    def __init__(self, name: str, parent: Type | None = None) -> None:
        self.name = name
        self.parent = parent
        self.subtypes: list[Type] = []
        self.first = self.last = 0
        """The range of the numbers that `number` gave to this type and those below it."""
        if parent:
            parent.subtypes.append(self)

    def __str__(self) -> str:
        return self.name

    def __le__(self, other: Type) -> bool:
        """SubtypingOrder: E ⊢ self <: other."""
        return other.first <= self.first <= other.last

    def upwards(self) -> Iterator[Type]:
        T: Type | None = self
        while T:
            yield T
            T = T.parent


def number(roots: list[Type]) -> None:
    """Number a finished hierarchy in preorder, after which a test for a subtype takes constant time."""
    order: list[Type] = []
    todo = roots.copy()
    while todo:
        T = todo.pop()
        T.first = T.last = len(order)
        order.append(T)
        todo += T.subtypes
    for T in reversed(order):
        if T.parent:
            T.parent.last = max(T.parent.last, T.last)


class Types(NamedTuple):
    """All the types that a register can be given: `least` and its supertypes, and for `nil` its subtypes too.

    `nil` has no least type, so the rules are no algorithm on single types. These sets are closed under all of them.
    """

    least: Type
    nil: bool = False

    def __str__(self) -> str:
        if not self.nil:
            return self.least.name
        return f"any subtype of {self.least}" if self.least.parent else "any object type"

    def has(self, T: Type) -> bool:
        return self.least <= T or (self.nil and self.least >= T)

    def below(self, T: Type) -> Types:
        """What follows from those of the types that are subtypes of `T`, which must be one of them."""
        return self if self.least <= T else Types(T, self.nil)

    def common(self, other: Types) -> Types | None:
        """The intersection, or `None` if it is empty."""
        for wide, narrow in ((self, other), (other, self)):
            if wide.nil and narrow.least <= wide.least:
                return narrow
        return next((Types(T) for T in self.least.upwards() if other.least <= T), None)
