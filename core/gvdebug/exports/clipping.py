"""Cutting an outline of any size down to what a document can hold, and saying where it was cut."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gvdebug.engine.outline import Mark, Node
from gvdebug.text.display import count, printable, shorten

_TEXT_WIDTH = 400
_UNDER_WAY = (Mark.FAILS, Mark.OPEN)
_OUTER_LEVELS_KEPT = 2


class Room(NamedTuple):
    """How much is kept. The way down to a failed premise or to the next step comes first, then what is nearest it."""

    rows: int
    siblings: int
    levels: int = 40
    """Of that way down. A longer one loses its middle."""
    unfold: bool = True
    """Whether to look below the rows that a pane shows folded."""


@dataclass(slots=True, eq=False, repr=False)
class Row:
    node: Node
    below: list[Row] = field(default_factory=list)
    gap: bool = False
    """It stands for rows that are left out."""

    @property
    def cut(self) -> bool:
        """Whether all that lies below it is left out."""
        return not self.below and self.node.has_children

    @property
    def rule(self) -> str:
        return one_line(self.node.rule)

    @property
    def text(self) -> str:
        return one_line(self.node.text)

    @property
    def note(self) -> str:
        return one_line(self.node.note)


def one_line(text: str, width: int = _TEXT_WIDTH) -> str:
    return printable(shorten(text, width)).replace("\n", " ").replace("\t", " ")


def clip(nodes: Sequence[Node], room: Room) -> list[Row]:
    """The first rows of a pane, breadth first."""
    top = Row(Node("", below=nodes))
    _fill(deque([top]), room, room.rows, keep_last=False)
    return top.below


def clip_derivation(root: Node, room: Room) -> Row:
    way = _way_down(root)
    dropped = max(0, len(way) - room.levels)
    rows = [Row(node) for node in (*way[:_OUTER_LEVELS_KEPT], *way[_OUTER_LEVELS_KEPT + dropped :])]
    waiting: deque[Row] = deque(rows[-1:])
    for level in reversed(range(len(rows) - 1)):
        row, inner = rows[level], rows[level + 1]
        child = way[level + 1 + (dropped if level >= _OUTER_LEVELS_KEPT else 0)]
        if child is not inner.node:
            inner = _gap(f"{count(dropped, 'level')} left out", inner)
        index = next(k for k in reversed(range(len(row.node.children))) if _under_way(row.node.children[k]))
        row.below = _children(row.node, room.siblings, {index: inner})
        waiting.extend(each for each in row.below if each is not inner)
    _fill(waiting, room, room.rows - sum(len(row.below) for row in rows), keep_last=True)
    return _gap("outer levels left out", rows[0]) if way[0] is not root else rows[0]


def _way_down(root: Node) -> list[Node]:
    """The judgements that fail or are still open, from the outermost that a pane would show."""
    way = [root.children[-1] if root.name == "elided" else root]
    while way[-1].mark in _UNDER_WAY:
        children = way[-1].children
        inner = next(filter(_under_way, reversed(children)), None)
        if inner is None:
            break
        way.append(inner)
    return way


def _under_way(node: Node) -> bool:
    return node.mark in _UNDER_WAY


def _fill(waiting: deque[Row], room: Room, spare: int, keep_last: bool) -> None:
    first = True
    while waiting and (spare > 0 or first):
        row = waiting.popleft()
        if row.node.has_children and (room.unfold or not row.node.folded):
            last = len(row.node.children) - 1
            kept = {last: Row(row.node.children[last])} if keep_last and last >= 0 else {}
            row.below = _children(row.node, room.siblings, kept)
            spare -= len(row.below)
            waiting.extend(row.below)
        first = False


def _children(node: Node, most: int, kept: dict[int, Row]) -> list[Row]:
    """The rows that are `kept`, by index, and as many of the first others as make `most`."""
    children = node.children
    leading = len(children) if len(children) <= most else most - len(kept)
    rows, following = [], 0
    for index in sorted({*range(leading), *kept, len(children)}):
        if index > following:
            rows.append(_gap(f"{index - following:,} more left out"))
        if index < len(children):
            rows.append(kept.get(index) or Row(children[index]))
        following = index + 1
    return rows


def _gap(text: str, *below: Row) -> Row:
    return Row(Node(text, mark=Mark.DIM), list(below), gap=True)
