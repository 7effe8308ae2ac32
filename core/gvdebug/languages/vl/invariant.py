"""The part of the soundness invariant (section 6.1 of the paper) that every run must keep, verified or not.

A small state is checked whole. Of a state of size n, the cells and sets that the last step touched are checked,
and the whole once in n steps and at the end, so that a step costs the same on average at any size.
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import islice

from gvdebug.calculus import Cell, Observer, Ref, Violation
from gvdebug.languages.vl import machine
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.formulas import has_type
from gvdebug.languages.vl.notation import show_value
from gvdebug.languages.vl.permissions import IN_PAGE, PAGE_BITS, Pages, field_bit, members
from gvdebug.languages.vl.state import Activation, State

_ALWAYS_WHOLE = 64  # objects, frames and variables
_NEAR_FRAMES = 2  # a step moves permissions only within the top frame and its caller


class Invariant:
    def __init__(self, tree: s.Tree) -> None:
        self._classes = {cls.name: cls for cls in tree.classes}

    def check(self, state: State, previous: State | None) -> None:
        size = len(state.heap) + state.stack.depth + len(state.rho)
        if previous is None or size <= _ALWAYS_WHOLE or state.steps % size == 0 or state.point.span is None:
            self._whole(state)
        else:
            self._touched(state, previous)

    def _whole(self, state: State) -> None:
        for number in range(1, len(state.heap) + 1):
            self._heap_consistent(state, number)
        for frame in state.frames():
            _types_preserved(state, frame, sorted(frame.point.scope))
        lost = {page: everything for page, (everything, _) in state.ledger.lost.items()}
        holdings: list[tuple[str, Pages]] = [(name, held) for (name, _), held in state.holders()]
        self._heap_not_total(state, _separate(state, [*holdings, ("nobody", lost)]))

    def _touched(self, state: State, previous: State) -> None:
        writes = _Writes()
        machine.step(previous, writes)
        for owner, name in writes.cells:
            if isinstance(owner, Ref):
                self._heap_consistent(state, owner.number)
            elif name in state.point.scope:
                _types_preserved(state, state.frame, [str(name)])
        if state.held is not previous.held:
            near: list[tuple[str, Pages]] = []
            for frame in islice(state.frames(), _NEAR_FRAMES):
                near.append((frame.point.body.title, frame.held))
                near += ((loop.holder(frame.holder)[0], loop.aside) for loop in frame.loops())
            *smaller, (name, largest) = sorted(near, key=lambda each: len(each[1]))
            shared = {page: largest[page] for _, pages in smaller for page in pages if page in largest}
            _separate(state, [*smaller, (name, shared)])

    def _heap_consistent(self, state: State, number: int) -> None:
        *values, o = state.heap.get(number) or (None,)
        if not isinstance(o, Ref) or o.number != number:
            raise Violation("heap not total", f"the heap has {len(state.heap)} objects, but none numbered {number}")
        fields = self._classes[o.cls].fields
        if len(values) != len(fields):
            raise Violation("heap consistent", f"{o} has {len(values)} fields, and its class {len(fields)}")
        for field, v in zip(fields, values, strict=True):
            if not _typed(state, v, field.type):
                raise Violation("heap consistent", f"{o}.{field.name} has type {field.type} but holds {show_value(v)}")

    def _heap_not_total(self, state: State, permissions: dict[int, int]) -> None:
        all_fields = {name: sum(map(field_bit, range(len(cls.fields)))) for name, cls in self._classes.items()}
        for number, record in state.heap.items():
            page = number >> PAGE_BITS
            permissions[page] = permissions.get(page, 0) & ~(all_fields[record[-1].cls] << (number & IN_PAGE))
        for page in sorted(permissions):
            for number, index in members(page, permissions[page]):
                message = f"there is a permission for field {index + 1} of object {number}, which does not exist"
                raise Violation("heap not total", message)


def _types_preserved(state: State, frame: Activation, names: Iterable[str]) -> None:
    for name in names:
        type_ = frame.point.scope[name]
        if name not in frame.rho or not _typed(state, frame.rho[name], type_):
            value = show_value(frame.rho[name]) if name in frame.rho else "nothing"
            raise Violation("types preserved", f"`{name}` in {frame.holder[0]} has type {type_} but holds {value}")


def _typed(state: State, v: s.Value, type_: str) -> bool:
    allocated = not isinstance(v, Ref) or (v.number in state.heap and state.heap[v.number][-1] == v)
    return allocated and has_type(v, type_)


def _separate(state: State, holdings: Sequence[tuple[str, Pages]]) -> dict[int, int]:
    """The union of sets, no two of which may share a permission."""
    union: dict[int, int] = {}
    for name, pages in holdings:
        for page, mask in pages.items():
            if shared := union.get(page, 0) & mask:
                first = next(other for other, theirs in holdings if theirs.get(page, 0) & shared & -shared)
                o, f = state.locations({page: shared & -shared}).in_order[0]
                raise Violation("permissions separate", f"{o}.{f} is held both by {first} and by {name}")
            union[page] = union.get(page, 0) | mask
    return union


class _Writes(Observer):
    def __init__(self) -> None:
        self.cells: list[Cell] = []

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        self.cells.append((owner, name))
