"""Classes, their members and the order ⊑ on types. The appendix lacks them, so they follow Featherweight Java."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.languages.jrw.syntax import ClassDeclaration, MethodDeclaration
from gvdebug.toolkit.hierarchy import Nominal


class Type(Nominal):
    """A class, ⊤ or void."""

    def __init__(self, name: str, declaration: ClassDeclaration | None = None) -> None:
        super().__init__(name)
        self.declaration = declaration
        self.fields: Map[str, Field] = Map()
        """Fields(C), sharing the inherited ones with the superclass."""
        self.methods: Map[str, Method] = Map()
        """Methods(C), likewise."""
        self.constructor = Method(f"new {name}", self)
        self.declared: list[Method] = []
        """The methods and the constructor that the class's own text has."""

    @cached_property
    def field_names(self) -> list[str]:
        """The inherited fields first, then in the order of the text."""
        return sorted(self.fields, key=lambda name: self.fields[name].place)


class Field(NamedTuple):
    type: Type
    place: int


class Method:
    """A method or, with no result type, a constructor. Only the default constructor has no declaration."""

    __slots__ = ("declaration", "owner", "parameters", "result", "title")

    def __init__(
        self,
        title: str,
        owner: Type,
        parameters: tuple[tuple[str, Type], ...] = (),
        result: Type | None = None,
        declaration: MethodDeclaration | None = None,
    ) -> None:
        self.title = title
        self.owner = owner
        self.parameters = parameters
        self.result = result
        self.declaration = declaration

    @property
    def signature(self) -> str:
        return f"({', '.join(τ.name for _, τ in self.parameters)}) → {self.result or self.owner}"


TOP = Type("⊤")
"""The type of `null`. Despite its symbol it lies below every class."""
VOID = Type("void")
"""The type of •, and the least of all."""

ClassTable: TypeAlias = dict[str, Type]


def is_below(τ: Type, σ: Type) -> bool:
    """τ ⊑ σ, which on classes is ≼."""
    return τ <= σ or τ is VOID or (τ is TOP and σ is not VOID)


def join(τ: Type, σ: Type) -> Type:
    """τ ⊔ σ"""
    return σ if is_below(τ, σ) else τ.join(σ) or τ
