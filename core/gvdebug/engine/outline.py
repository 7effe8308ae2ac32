"""Trees of rows: the one shape in which derivations and panes reach a screen, a report or an editor."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from itertools import islice
from typing import TypeVar, overload

from gvdebug.engine.values import Cell
from gvdebug.text.source import Span

T = TypeVar("T")


class Mark(StrEnum):
    NONE = "none"
    HOLDS = "holds"
    FAILS = "fails"
    """A failed premise, and each judgement on the way to it."""
    ASSUMED = "assumed"
    """Left to run time."""
    OPEN = "open"
    """A judgement of a big-step derivation that has no result yet."""
    CHANGED = "changed"
    DIM = "dim"


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """One row and those below it. In a derivation, a judgement and its premises in the order of their evaluation."""

    text: str
    rule: str = ""
    mark: Mark = Mark.NONE
    span: Span | None = None
    below: Sequence[Node] | Callable[[], Sequence[Node]] = ()
    """The children, or a function that makes them when they are first asked for."""
    _: KW_ONLY
    note: str = ""
    """An aside after the text: `was 100`, `proved`."""
    name: str = ""
    """A premise's stable name."""
    key: Hashable = None
    """What tells this row from its siblings from one step to the next, if not its index."""
    folded: bool = False
    """Whether the children are hidden until the user asks."""
    position: int | None = None
    """Where in the run this row leads."""
    path: str | None = None
    """What a command would call this row: `x`, `Node#3.next`, `acc(Node#3.next)`."""
    cell: Cell | None = None
    """The cell that `why` means on this row."""
    permission: Cell | None = None
    """The permission that it means."""
    refers_to: Hashable = None
    """The object that this row points at."""
    identity: Hashable = None
    """The object that this row is."""

    @property
    def has_children(self) -> bool:
        return callable(self.below) or len(self.below) > 0

    @property
    def children(self) -> Sequence[Node]:
        if callable(self.below):
            self.below = self.below()
        return self.below


class Lazy(Sequence[T]):
    """A sequence whose items are made as they are asked for."""

    def __init__(self, length: int, item: Callable[[int], T]) -> None:
        self._length = length
        self._item = item

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        chosen = range(self._length)[index]
        return self._item(chosen) if isinstance(chosen, int) else [self._item(each) for each in chosen]

    def __iter__(self) -> Iterator[T]:
        return map(self._item, range(self._length))


def drawn_from(length: int, items: Iterator[T]) -> Sequence[T]:
    """The `length` items of an iterator, such as a walk down a linked list, drawn only as far as they are asked for."""
    drawn: list[T] = []

    def item(index: int) -> T:
        drawn.extend(islice(items, max(0, index + 1 - len(drawn))))
        return drawn[index]

    return Lazy(length, item)


# More than a screen shows, and few enough to build at every step.
_SPINE_WINDOW = 48


def spine(leaf: Node, levels: Iterator[Node]) -> Node:
    """Nest `leaf` in `levels`, which come innermost first; each gets the one before as its last child.

    Only the innermost levels are drawn from the iterator. The rest wait under a folded row, so the cost does
    not depend on the depth. That row and the one that holds it have the name `elided`.
    """
    inner = leaf
    for level in islice(levels, _SPINE_WINDOW):
        level.below = [*level.children, inner]
        inner = level
    following = next(levels, None)
    if following is None:
        return inner

    def outer() -> Sequence[Node]:
        following.below = [*following.children, Node("⋮ continued below", mark=Mark.DIM, name="elided")]
        rest = spine(following, levels)
        return rest.children if rest.name == "elided" else [rest]

    folded = Node("⋮ outer levels", mark=Mark.DIM, below=outer, name="elided", key="outer", folded=True)
    return Node("the innermost levels", mark=inner.mark, below=[folded, inner], name="elided", key="window")


def walk(roots: Sequence[Node], *, unfold: bool = False) -> Iterator[tuple[int, Node]]:
    """Each row with its depth, from the top down. Folded rows hide their children unless `unfold` is set."""
    stack = [iter(roots)]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        yield len(stack) - 1, node
        if node.has_children and (unfold or not node.folded):
            stack.append(iter(node.children))
