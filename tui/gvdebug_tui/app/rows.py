"""Places in a tree of nodes that may be huge, deep and lazy.

Nothing here counts the rows, scans a long sequence or recurses: a place is a path from a root, and each
operation takes time in the length of that path at most.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from gvdebug.engine.outline import Node

# How far from its old index a row is looked for by its key.
_NEARBY = 24


class Row:
    """A node with the path to it."""

    __slots__ = ("depth", "identity", "index", "node", "parent", "place", "siblings")

    def __init__(self, siblings: Sequence[Node], index: int, parent: Row | None = None) -> None:
        self.siblings = siblings
        self.index = index
        self.parent = parent
        self.node = siblings[index]
        self.depth: int = parent.depth + 1 if parent else 0
        self.place: int = hash((parent and parent.place, index))
        """Tells the rows of one tree apart."""
        self.identity: int = hash((parent and parent.identity, index if self.node.key is None else self.node.key))
        """Stays the same from one step to the next."""

    @property
    def is_last(self) -> bool:
        return self.index == len(self.siblings) - 1

    def child(self, index: int) -> Row:
        return Row(self.node.children, index, self)

    def path(self) -> list[Row]:
        """From the root to this row."""
        rows = [self]
        while rows[-1].parent:
            rows.append(rows[-1].parent)
        return rows[::-1]

    def fraction(self) -> float:
        """Roughly how far down the tree this row is, from 0 to 1."""
        start, share = 0.0, 1.0
        for row in self.path():
            share /= len(row.siblings)
            start += share * row.index
        return start


class Rows:
    """A tree with the user's folds, a cursor and the row at the top of the screen, all of which outlast a step."""

    def __init__(self, starts_folded: Callable[[Row], bool], hidden: Callable[[Row], bool] = lambda _: False) -> None:
        """A `hidden` root is passed over, and its children are always shown."""
        self.roots: Sequence[Node] = ()
        self.cursor: Row | None = None
        self.top: Row | None = None
        self.skip = 0
        """How many screen lines of the top row are scrolled away."""
        self._starts_folded = starts_folded
        self.hidden = hidden
        self._start: Row | None = None
        self._folds: dict[int, bool] = {}

    def show(self, roots: Sequence[Node]) -> None:
        self.roots = roots
        at_start, self._start, top = self.at_start, self.first(), self.top
        self.top = self._start if at_start else self.find_again(top)
        if top and self.top and top.identity != self.top.identity:
            self.skip = 0
        self.cursor = self.find_again(self.cursor)

    @property
    def at_start(self) -> bool:
        """Whether the top row is the first."""
        return not self.top or not self._start or self.top.place == self._start.place

    def reset(self, roots: Sequence[Node]) -> None:
        """Show a tree that has nothing to do with the last one."""
        self.cursor, self.top, self.skip = None, None, 0
        self._folds.clear()
        self.show(roots)

    def is_open(self, row: Row) -> bool:
        if not row.node.has_children:
            return False
        folded = False if self.hidden(row) else self._folds.get(row.identity)
        return not (self._starts_folded(row) if folded is None else folded) and len(row.node.children) > 0

    def fold(self, row: Row, folded: bool) -> None:
        self._folds[row.identity] = folded
        if folded and self.top and any(each.place == row.place for each in self.top.path()):
            self.top, self.skip = row, 0

    def select(self, row: Row) -> None:
        """Put the cursor on a row, and unfold what hides it."""
        for ancestor in row.path()[:-1]:
            if not self.is_open(ancestor):
                self.fold(ancestor, False)
        self.cursor = row

    def first(self) -> Row | None:
        return self._shown(Row(self.roots, 0)) if self.roots else None

    def last(self) -> Row | None:
        return self._last_within(Row(self.roots, len(self.roots) - 1)) if self.roots else None

    def at(self, indexes: Iterable[int]) -> Row:
        first, *rest = indexes
        row = Row(self.roots, first)
        for index in rest:
            row = row.child(index)
        return row

    def at_fraction(self, fraction: float) -> Row | None:
        """The inverse of `Row.fraction`."""
        row, siblings = None, self.roots
        while siblings:
            index = min(int(fraction * len(siblings)), len(siblings) - 1)
            row, fraction = Row(siblings, index, row), fraction * len(siblings) - index
            siblings = row.node.children if fraction and self.is_open(row) else ()
        return row and self._shown(row)

    def after(self, row: Row) -> Row | None:
        if self.is_open(row):
            return row.child(0)
        while row.is_last:
            if not row.parent:
                return None
            row = row.parent
        return self._shown(Row(row.siblings, row.index + 1, row.parent))

    def before(self, row: Row) -> Row | None:
        if row.index:
            return self._last_within(Row(row.siblings, row.index - 1, row.parent))
        return self.before(row.parent) if row.parent and self.hidden(row.parent) else row.parent

    def _shown(self, row: Row) -> Row:
        return row.child(0) if self.hidden(row) else row

    def _last_within(self, row: Row) -> Row:
        while self.is_open(row):
            row = row.child(len(row.node.children) - 1)
        return row

    def find_again(self, old: Row | None) -> Row | None:
        """The row of the present tree that stands for one of an earlier tree, or else one near where it was."""
        found, siblings = None, self.roots
        for level in old.path() if old else ():
            if not siblings:
                break
            index = _index_of(level, siblings)
            found = Row(siblings, min(level.index, len(siblings) - 1) if index is None else index, found)
            siblings = found.node.children if index is not None and self.is_open(found) else ()
        return self._shown(found) if found else self.first()


def _index_of(old: Row, siblings: Sequence[Node]) -> int | None:
    """A long list grows at its end, as a heap does, or at its start, as a stack does."""
    if old.node.key is None:
        return old.index if old.index < len(siblings) else None
    from_end = old.index + len(siblings) - len(old.siblings)
    candidates = (old.index, from_end, *range(old.index - _NEARBY, old.index + _NEARBY))
    return next((k for k in candidates if 0 <= k < len(siblings) and siblings[k].key == old.node.key), None)
