"""Configurations (E, H, t), and the two moves of the machine that builds a big-step derivation node by node.

The control and the stack are one linked list of rule instances, K. Its first element is the instance that the next
step takes up: a new one with no values (`eval t`), or one whose latest premise has just given its value (`give v`).
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Cell, Ref
from gvdebug.languages.jrw.classes import TOP, VOID, Method, Type
from gvdebug.languages.jrw.syntax import Term
from gvdebug.toolkit.tuples import make


class Bullet(Enum):
    """•, the value of a statement that did not return."""

    BULLET = "void"

    def __str__(self) -> str:
        return self.value


BULLET = Bullet.BULLET

Value: TypeAlias = Ref | Bullet | None


class Binding(NamedTuple):
    value: Value
    dtype: Type
    level: int = 0
    """How many bindings of the same name this one hides."""


Environment: TypeAlias = "Map[str | tuple[str, int], Binding]"
"""The visible binding of x is under x, and each hidden one under (x, its level)."""

Heap: TypeAlias = "Map[int, tuple[Type, Environment]]"
"""H(o) = (C, Eo), by the object's number."""


class Trail(NamedTuple):
    """A finished premise, with those before it. It keeps the values of its own premises and nothing below them."""

    term: Term
    values: tuple[Value, ...]
    end: int
    earlier: Trail | None


class Instance(NamedTuple):
    """An open node of the derivation."""

    term: Term
    values: tuple[Value, ...]
    """Those of its finished premises."""
    trail: Trail | None
    start: int
    """The position of the step that opens it."""
    height: int
    """How many values the instances around it hold. Its own lie in the registers from there up."""
    parent: Instance | None
    """`None` for the instance that only waits for the main statement's value."""


class Activation(NamedTuple):
    """A running body, or the main statement."""

    depth: int
    method: Method | None = None
    call: Term | None = None
    caller: Activation | None = None
    saved: Environment = Map()
    """The caller's environment."""
    blocks: Map[int, tuple[str, int]] = Map()
    """The variable of each open block with its level, numbered from the outermost, for panes to list them by."""
    closed: Map[str, tuple[int, Binding]] = Map()
    """In the main statement: for each name, where the last block to close opened, and its final binding."""

    @property
    def name(self) -> str:
        return self.method.title if self.method else "main"


class State(NamedTuple):
    K: Instance
    E: Environment
    H: Heap
    frame: Activation
    position: int


def initial(main: Term) -> State:
    waiting = Instance(main, (), None, -1, 0, None)
    return State(Instance(main, (), None, 0, 0, waiting), Map(), Map(), Activation(1), 0)


def is_final(s: State) -> bool:
    return s.K.parent is None


# The moves


def evaluate(s: State, t: Term) -> State:
    """Go on with the premise t ⇓ v of the current instance."""
    K, E, H, frame, position = s
    position += 1
    premise = make(Instance, (t, (), None, position, K.height + len(K.values), K))
    return make(State, (premise, E, H, frame, position))


def conclude(s: State, v: Value) -> State:
    """Conclude the current instance with v, and hand v to the instance that it is a premise of."""
    K, E, H, frame, position = s
    assert K.parent is not None
    t, values, trail, start, height, parent = K.parent
    position += 1
    trail = make(Trail, (K.term, K.values, position, trail))
    K = make(Instance, (t, values + (v,), trail, start, height, parent))  # noqa: RUF005 (`+` is the quicker)
    return make(State, (K, E, H, frame, position))


def with_heap(s: State, H: Heap) -> State:
    return make(State, (s.K, s.E, H, s.frame, s.position))


def with_environment(s: State, E: Environment) -> State:
    return make(State, (s.K, E, s.H, s.frame, s.position))


def enter_body(s: State, method: Method, Eo: Environment, arguments: tuple[Value, ...]) -> State:
    """Save E and switch to [x̄\\v̄]∘Eo."""
    K, E, H, caller, position = s
    for (x, τ), v in zip(method.parameters, arguments, strict=False):
        Eo = declared(Eo, x, τ, v)
    frame = make(Activation, (caller.depth + 1, method, K.term, caller, E, _EMPTY, _EMPTY))
    return make(State, (K, Eo, H, frame, position))


def leave_body(s: State) -> State:
    """Drop the body's environment and restore the caller's."""
    return make(State, (s.K, s.frame.saved, s.H, s.frame.caller, s.position))


def enter_block(s: State, x: str, C: Type) -> State:
    """E := [x\\null]∘E"""
    K, E, H, frame, position = s
    E = declared(E, x, C, None)
    blocks = frame.blocks.set(len(frame.blocks), (x, E[x].level))
    return make(State, (K, E, H, make(Activation, (*frame[:5], blocks, frame.closed)), position))


def leave_block(s: State, x: str) -> State:
    """E := E|x, which uncovers the binding that x hid."""
    K, E, H, frame, position = s
    binding = E[x]
    hidden = x, binding.level - 1
    E = E.set(x, E[hidden]).delete(hidden) if binding.level else E.delete(x)
    blocks = frame.blocks.delete(len(frame.blocks) - 1)
    closed = frame.closed if frame.method else frame.closed.set(x, (K.start, binding))
    return make(State, (K, E, H, make(Activation, (*frame[:5], blocks, closed)), position))


_EMPTY: Map[object, object] = Map()

# Environments and values


def declared(E: Environment, x: str, τ: Type, v: Value) -> Environment:
    """E with a new binding, which hides any other of that name."""
    hidden = E.get(x)
    if hidden is None:
        return E.set(x, make(Binding, (v, τ, 0)))
    return E.set((x, hidden.level), hidden).set(x, make(Binding, (v, τ, hidden.level + 1)))


def updated(E: Environment, x: str, v: Value) -> Environment:
    """[x\\v]∘E for an x that E binds."""
    _, τ, level = E[x]
    return E.set(x, make(Binding, (v, τ, level)))


def fresh_record(o: Ref, C: Type) -> Environment:
    """[this\\o, f̄\\null]"""
    return _null_fields(C).set("this", make(Binding, (o, C, 0)))


@lru_cache(maxsize=1024)
def _null_fields(C: Type) -> Environment:
    """All the objects of a class share these bindings until they are written."""
    return Map({f: Binding(None, field.type) for f, field in C.fields.items()})


def vtype(v: Value, H: Heap) -> Type:
    """VType(v, H)"""
    if isinstance(v, Ref):
        return H[v.number][0]
    return TOP if v is None else VOID


def is_field_copy(E: Environment, x: str, level: int, H: Heap) -> bool:
    """Whether the binding of x at that level came from Eo when the body started."""
    return level == 0 and "this" in E and x in vtype(E["this"].value, H).fields


def activations(s: State) -> Iterator[tuple[Activation, Environment]]:
    """Each running body with its environment, the innermost first."""
    frame: Activation | None = s.frame
    E = s.E
    while frame:
        yield frame, E
        E, frame = frame.saved, frame.caller


# Cells


def variable_cell(depth: int, x: str, level: int) -> Cell:
    """A variable and the one that it hides are different cells."""
    return depth, f"{x}^{level}" if level else x


@lru_cache(maxsize=1024)
def register(height: int) -> Cell:
    """Where the value of a finished premise waits."""
    return 0, f"${height}"


def cell_label(cell: Cell) -> str:
    owner, name = cell
    if isinstance(owner, Ref):
        return f"{owner}.{name}"
    return str(name).partition("^")[0] if owner else "the value of a premise"
