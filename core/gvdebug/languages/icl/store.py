"""The store Σ, keyed by level so that `Σ \\ n` drops one entry.

    l = (n, x, π)   the location x^n@π: its level (0 is the heap), its base and its path
    v = (tag, pv)   ptr(pv), lptr(pv) or ref(pv), where pv is a location, or None for bad_ptr
    v = (C, flds)   the class tag C, together with the bindings that lie below it

An object is an immutable tree, so `default` and `copy_store` share it and take constant time.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

from immutables import Map

from gvdebug.calculus import Cell, Ref
from gvdebug.languages.icl.syntax import POINTERS

HEAP = 0

Base: TypeAlias = str | Ref
Path: TypeAlias = tuple[str, ...]
Location: TypeAlias = tuple[int, Base, Path]
Value: TypeAlias = tuple[str, Any]
Store: TypeAlias = Map[int, Map[Base, Value]]


def lookup(Σ: Store, l: Location) -> Value:
    """Σ(l)"""
    n, x, π = l
    v = Σ[n][x]
    for field in π:
        v = v[1][field]
    return v


def update(Σ: Store, l: Location, v: Value) -> Store:
    """Σ[l ↦ v]"""
    n, x, π = l
    level = Σ[n]
    return Σ.set(n, level.set(x, _replaced(level[x], π, 0, v) if π else v))


def _replaced(whole: Value, π: Path, index: int, v: Value) -> Value:
    C, fields = whole
    field = π[index]
    return C, fields.set(field, v if index + 1 == len(π) else _replaced(fields[field], π, index + 1, v))


def bindings(v: Value) -> Iterator[tuple[Path, Value]]:
    """A value and all that lie below it, each with its path from there, in no fixed order."""
    waiting: list[tuple[Path, Value]] = [((), v)]
    while waiting:
        π, v = binding = waiting.pop()
        yield binding
        if v[0] not in POINTERS:
            waiting.extend([((*π, field), below) for field, below in v[1].items()])


def temporary(k: int) -> str:
    """The base of a frame's k-th temporary. No variable can have such a name."""
    return f"${k}"


def is_temporary(x: Base) -> bool:
    return isinstance(x, str) and x.startswith("$")


def cell(l: Location) -> Cell:
    """A location as the engine knows it. One on the stack is owned by its level, and so ends with its frame."""
    n, x, π = l
    return (n, (x, π)) if n else (x, π)
