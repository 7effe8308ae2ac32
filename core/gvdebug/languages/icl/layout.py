"""What `default` makes of each class, and which classes have no finite size (sections 4.1 and 4.15)."""

from collections.abc import Mapping
from typing import NamedTuple

from immutables import Map

from gvdebug.languages.icl.store import Value
from gvdebug.languages.icl.syntax import POINTERS, PTR, Struct, Type

# Forty classes that each hold two of the next make an object of 2^40 locations. A step shares such a tree, but
# whoever watches the step hears of each location, under its whole path. These keep that to a fraction of a second.
MAX_LOCATIONS = 100_000
MAX_PATH = 4_000


class Layout(NamedTuple):
    default: Value
    locations: int
    """Counted no further than just past the limit."""
    longest_path: int
    reaches_stack: bool
    """Whether it is or holds an `lptr` or a `ref`."""


DEFAULT_POINTERS: Mapping[str, Value] = {tag: (tag, None) for tag in POINTERS}
"""AUX_DEFAULT_PTR, AUX_DEFAULT_LPTR and AUX_DEFAULT_REF. An assignment stores an equal null, but never this one."""

_UNDEFINED = Layout(("", None), 0, 0, reaches_stack=False)


class Layouts:
    """The layout of each type. That of an undeclared class, or of one that contains itself, means nothing."""

    def __init__(self, structs: Mapping[str, Struct]) -> None:
        self._structs = structs
        self._layouts = {tag: Layout(v, 1, 0, reaches_stack=tag != PTR) for tag, v in DEFAULT_POINTERS.items()}
        self._component: dict[str, str] = {}
        self._index: dict[str, int] = {}
        self._unplaced: list[str] = []
        for C in structs:
            if C not in self._index:
                self._visit(C)

    def __getitem__(self, τ: Type) -> Layout:
        return self._layouts.get(τ.tag, _UNDEFINED)

    def on_cycle(self, C: str, field: Type) -> bool:
        """Whether a field of `C` with this type contains a `C` in turn."""
        return field.tag not in POINTERS and self._component.get(field.tag) == self._component[C]

    def _visit(self, C: str) -> int:
        """Tarjan's search for strongly connected components, which finishes a class after those that it holds."""
        lowest = self._index[C] = len(self._index)
        self._unplaced.append(C)
        for field in self._structs[C].fields:
            D = field.type.tag
            if D in self._structs and D not in self._component:
                lowest = min(lowest, self._index[D] if D in self._index else self._visit(D))
        if lowest == self._index[C]:
            while C not in self._component:
                self._component[self._unplaced.pop()] = C
        self._layouts[C] = self._aux_default_class(self._structs[C])
        return lowest

    def _aux_default_class(self, struct: Struct) -> Layout:
        """AUX_DEFAULT_CLASS"""
        fields = {field.name: self[field.type] for field in struct.fields}
        return Layout(
            default=(struct.name, Map({name: layout.default for name, layout in fields.items()})),
            locations=1 + min(MAX_LOCATIONS, sum(layout.locations for layout in fields.values())),
            longest_path=max((1 + layout.longest_path for layout in fields.values()), default=0),
            reaches_stack=any(layout.reaches_stack for layout in fields.values()),
        )
