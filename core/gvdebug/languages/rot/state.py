"""The operational state of Section 3.2, and the stack K with which a machine builds a big-step derivation.

Each frame is an open node of that derivation. It knows its `command`, the position at which it was opened
(`start`) and the register `r` there, and nothing of the finished nodes below it but where they ended.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Cell, Ref
from gvdebug.languages.rot.relations import ALLOC
from gvdebug.languages.rot.syntax import Command, Composition, MethodInvocation, ObjectConstruction, Unit
from gvdebug.languages.rot.table import Table
from gvdebug.toolkit.sequences import linked

Value: TypeAlias = bool | Ref | None
"""`false`, `true`, an object name, or `nil`."""

DataStore: TypeAlias = Table[Mapping[str, Value]]
"""σ: the cells of each allocated object, `alloc` among them. All other cells are as in σ0: see `select`."""

MethodStore: TypeAlias = Table[ObjectConstruction]
"""μ: the command that made each object, which has its allocated type and its implementations."""

Stack: TypeAlias = Map[str, Value]
"""S: the local variables."""

REGISTER: Cell = (0, "r")
NO_VARIABLES: Stack = Map()


class Then(NamedTuple):
    """A composition whose `a0` is running. `a1` follows, with the variables `S`."""

    command: Composition
    start: int
    r: Value
    below: Frame
    S: Stack


class Close(NamedTuple):
    """A node whose last premise is running. That one started at position `last_start`, from the register `last_r`."""

    command: Command
    start: int
    r: Value
    below: Frame
    waiting: Then | Call
    """The nearest frame below that is no `Close`, so that one step pops any number of these in constant time."""
    last_start: int
    last_r: Value


class Call(NamedTuple):
    """A unit that is running, with its pre-state `r` and `σ`, and the variables `S` of its caller if it has one."""

    command: MethodInvocation | None
    start: int
    r: Value
    below: Frame | None
    S: Stack
    σ: DataStore
    unit: Unit
    caller: Call | None
    depth: int


Frame: TypeAlias = Then | Close | Call


class Halt:
    span = None


HALT = Halt()


class State(NamedTuple):
    control: Command | Unit | Halt
    """A unit stands for its `return`. At `HALT`, K still has the frame of `main`, for the views."""
    r: Value
    σ: DataStore
    μ: MethodStore
    S: Stack
    K: Frame
    call: Call
    """The topmost `Call` of K."""
    steps: int


def initial(main: Unit) -> State:
    σ0: DataStore = Table()
    call = Call(None, 0, None, None, NO_VARIABLES, σ0, main, None, 1)
    return State(main.body, None, σ0, Table(), NO_VARIABLES, call, call, 0)


def select(σ: DataStore, h: Value, f: str) -> Value:
    """Stores are total: in σ0 every `alloc` cell is `false` and every other cell `nil`."""
    if type(h) is Ref and h.number <= σ.size:
        return σ[h.number].get(f)
    return False if f == ALLOC else None


def object_name(μ: MethodStore, number: int) -> Ref:
    return Ref(number, μ[number].T)


def differences(σ0: DataStore, σ1: DataStore, μ: MethodStore) -> Iterator[tuple[Ref, str]]:
    """The cells in which two stores of one run differ, in time that depends on the objects written between them."""
    larger = σ0 if σ0.size > σ1.size else σ1
    for number in σ0.differing(σ1):
        h = object_name(μ, number)
        for f in larger[number]:
            if select(σ0, h, f) != select(σ1, h, f):
                yield h, f


def calls(state: State) -> Iterator[Call]:
    """The innermost first."""
    return linked(state.call, "caller")


def open_frames(state: State) -> Iterator[Frame]:
    """K, from its top."""
    return linked(state.K, "below")
