"""The places whose history `watch` and `why` follow.

Besides variables and fields, an object has a cell for its class, one for its R as a whole, and one for each member of
R, named by its holder. A member's cell is written by the step that makes the permission and only carried by the steps
that hand it on, so a conflict leads straight to its origin.
"""

from collections.abc import Collection, Iterator
from typing import Final

from gvdebug.calculus import Cell
from gvdebug.languages.gft.state import HOLE, Multiset, Reference, Value
from gvdebug.languages.gft.types import Permission

CLASS: Final = "class"  # a keyword, so no field has this name
PERMISSIONS: Final = "[R]"
RESULT: Final[Cell] = (0, HOLE)


class Members:
    """An object's R as the value of the path `x.perms`."""

    __slots__ = ("permissions",)

    def __init__(self, permissions: Multiset) -> None:
        self.permissions = permissions

    def __str__(self) -> str:
        counts = sorted((str(P), len(holders)) for P, holders in self.permissions.items())
        return "[" + "".join(f"{P}, " * count for P, count in counts).removesuffix(", ") + "]"


class Exchange(Collection[Cell]):
    """The cells of a `Move`: the R of one object, with what the step did to it."""

    __slots__ = ("after", "before", "references", "target")

    def __init__(self, target: Value, before: Multiset, after: Multiset, references: Collection[Reference]) -> None:
        self.target = target
        self.before = before
        self.after = after
        self.references = references
        """The only holders that can differ."""

    def __len__(self) -> int:
        return 1

    def __iter__(self) -> Iterator[Cell]:
        yield self.target, PERMISSIONS

    def __contains__(self, cell: object) -> bool:
        return cell == (self.target, PERMISSIONS)

    @property
    def added(self) -> list[tuple[Permission, Reference]]:
        return self._only_in(self.after, self.before)

    @property
    def removed(self) -> list[tuple[Permission, Reference]]:
        return self._only_in(self.before, self.after)

    def _only_in(self, R1: Multiset, R2: Multiset) -> list[tuple[Permission, Reference]]:
        references = dict.fromkeys(self.references)
        return [(P, each) for each in references for P in R1 if each in R1[P] and each not in R2.get(P, ())]
