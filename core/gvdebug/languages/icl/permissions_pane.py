"""The pointer lifetime invariant (section 2.2.4), pointer by pointer, in place of permissions."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from gvdebug.calculus import Lazy, Mark, Node
from gvdebug.languages.icl import machine
from gvdebug.languages.icl.notation import show_location
from gvdebug.languages.icl.state import REDEX, State, body_at, height
from gvdebug.languages.icl.store import HEAP, Base, Location, Value, cell, is_temporary, lookup
from gvdebug.languages.icl.syntax import LPTR, POINTERS, PTR
from gvdebug.toolkit.sequences import joined, mapped

# Up to this many bases of a level are searched for their pointers. A larger level has a row for each base instead,
# made when it is shown.
_SEARCHED_BASES = 64


class _Pointer(NamedTuple):
    at: Location
    tag: str
    referent: Location

    @property
    def bound(self) -> int:
        """The highest level that it may point to."""
        return HEAP if self.tag == PTR else self.at[0]

    @property
    def holds(self) -> bool:
        return self.referent[0] <= self.bound

    def __str__(self) -> str:
        comparison = f"{self.referent[0]} {'≤' if self.holds else '≰'} {self.bound}"
        return f"{show_location(self.at)}  {self.tag}  → {show_location(self.referent)}  {comparison}"


def rows(state: State) -> Sequence[Node]:
    """The comparison that the next step makes or that failed; then the frames from the top down, and the heap."""
    return joined(_comparison(state), mapped(partial(_level, state), range(height(state), HEAP - 1, -1)))


def _comparison(state: State) -> list[Node]:
    state = state[REDEX].failed or state
    compared = list(_compared(state))
    if not compared:
        return []
    pointer = next((each for each in compared if not each.holds), compared[0])
    mark, note = (Mark.HOLDS, "checked next") if pointer.holds else (Mark.FAILS, "refused")
    return [Node(str(pointer), "", mark, state[REDEX].span, note=note, key="check", refers_to=pointer.referent)]


def _compared(state: State) -> Iterator[_Pointer]:
    """The pointers that the next step would store, where it checks them first."""
    redex, ls, n, K, Σ, _ = state
    if redex.rule is machine.assign:
        tag, pv = lookup(Σ, ls[-1])
        if tag == LPTR and pv:
            yield _Pointer(ls[-2], lookup(Σ, ls[-2])[0], pv)
    elif redex.rule is machine.eval_exp_body_ret and redex.body.may_dangle:
        yield from _pointers(state, (n - 1, K.top[0].fresh, ()), machine.result(state))


def _level(state: State, level: int) -> Node:
    _, _, _, _, Σ, made = state
    size = len(Σ[level])

    def base(index: int) -> Base:
        return body_at(state, level).bases[index] if level else made.at(index + 1)

    def pointers(x: Base) -> list[Node]:
        return [_row(state, pointer) for pointer in _pointers(state, (level, x, ()), Σ[level][x])]

    def summary(index: int) -> Node:
        x = base(index)
        found, name = pointers(x), show_location((level, x, ()))
        if len(found) == 1:
            return found[0]
        return Node(name, below=found, key=x) if found else Node(name, mark=Mark.DIM, note="points nowhere", key=x)

    below = Lazy(size, summary) if size > _SEARCHED_BASES else [row for i in range(size) for row in pointers(base(i))]
    name = body_at(state, level).name if level else "heap"
    return Node(name, mark=Mark.NONE if below else Mark.DIM, below=below, note=f"level {level}", key=level)


def _row(state: State, pointer: _Pointer) -> Node:
    n, x, π = l = pointer.at
    named = n == HEAP or (n == height(state) and not is_temporary(x))
    path = ".".join((str(x), *π)) if named else None
    mark = Mark.NONE if pointer.holds else Mark.FAILS
    return Node(str(pointer), mark=mark, key=l, path=path, cell=cell(l), refers_to=pointer.referent)


def _pointers(state: State, l: Location, v: Value) -> Iterator[_Pointer]:
    """The pointers at and below `l` that are not null, in the order of their declaration."""
    Δ = state[REDEX].body.Δ
    waiting = [(l, v)]
    while waiting:
        l, v = waiting.pop()
        (n, x, π), (tag, held) = l, v
        if tag in POINTERS:
            if held:
                yield _Pointer(l, tag, held)
        elif v is not Δ[tag].layout.default:
            waiting += [((n, x, (*π, field)), held[field]) for field in reversed(Δ[tag].fields)]
