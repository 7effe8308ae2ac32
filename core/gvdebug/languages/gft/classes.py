"""Classes and their members, with the auxiliary functions of Figure 1."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from immutables import Map

from gvdebug.toolkit.hierarchy import Nominal

if TYPE_CHECKING:
    from gvdebug.languages.gft.internal import Body
    from gvdebug.languages.gft.types import Type


class Field(NamedTuple):
    name: str
    type: Type
    place: int
    """Its index in fields(C), which is the same in every subclass."""


class Change(NamedTuple):
    """`before ≫ after`."""

    before: Type
    after: Type

    def __str__(self) -> str:
        return str(self.before) if self.before == self.after else f"{self.before} >> {self.after}"


class Method:
    body: Body
    """Its translation, once all signatures are known."""

    def __init__(self, owner: Class, name: str, result: Type, changes: tuple[Change, ...]) -> None:
        self.owner = owner
        self.name = name
        self.result = result
        self.changes = changes
        """The receiver's, then the parameters'."""

    def __str__(self) -> str:
        """mdecl(m, C)."""
        receiver, *parameters = self.changes
        return f"{self.result} {self.name}({', '.join(map(str, parameters))}) [{receiver}]"


class Class(Nominal):
    """A subclass shares the maps of its superclass's members."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.own_fields: list[Field] = []
        self.field_named: Map[str, Field] = Map()
        self.methods: Map[str, Method] = Map()
        """method(m, C)."""

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """fields(C), the inherited ones first."""
        return tuple(sorted(self.field_named.values(), key=lambda field: field.place))


subclass = Class.__le__
"""C <: D. A call by name is quicker than the operator."""


def meet(C: Class, D: Class) -> Class | None:
    """C ∧ D: the lower of the two, if one is below the other."""
    if subclass(C, D):
        return C
    return D if subclass(D, C) else None


def join(C: Class, D: Class) -> Class:
    """C ∨ D: their nearest common superclass."""
    common = C.join(D)
    assert common, "every class is below Object"
    return common
