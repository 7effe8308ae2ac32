"""Types, the subtyping order (Section 2.0), and the sets of types that a register can be given."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from gvdebug.toolkit.hierarchy import Nominal

Type: TypeAlias = Nominal
"""`T <= U` is SubtypingOrder: E ⊢ T <: U."""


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
        T = self.least.join(other.least)
        return Types(T) if T else None
