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
    """It starts from the outermost judgement that a pane would show."""
    shown = root
    while shown.name == "elided" and shown.has_children:
        shown = shown.children[-1]
    levels, leaf = _way_down(shown)
    dropped = max(0, len(levels) - room.levels)
    del levels[_OUTER_LEVELS_KEPT : _OUTER_LEVELS_KEPT + dropped]
    inner = Row(leaf)
    waiting, spare = deque([inner]), room.rows
    for depth, (node, index) in reversed(list(enumerate(levels))):
        if dropped and depth == _OUTER_LEVELS_KEPT - 1:
            inner = _gap(f"{count(dropped, 'level')} left out", inner)
        below = _children(node, room.siblings, {index: inner})
        waiting.extend(row for row in below if row is not inner)
        inner, spare = Row(node, below), spare - len(below)
    _fill(waiting, room, max(spare, room.siblings), keep_last=True)
    return inner if shown is root else _gap("outer levels left out", inner)


def _way_down(node: Node) -> tuple[list[tuple[Node, int]], Node]:
    """Each judgement with the index of its premise that fails, is still open or stands alone; and the last of those."""
    levels = []
    while not node.folded or node.mark in _UNDER_WAY:
        children = node.children
        indexes = reversed(range(len(children))) if node.mark in _UNDER_WAY else ()
        index = next((k for k in indexes if children[k].mark in _UNDER_WAY), 0 if len(children) == 1 else None)
        if index is None:
            break
        levels.append((node, index))
        node = children[index]
    return levels, node


def _fill(waiting: deque[Row], room: Room, spare: int, keep_last: bool) -> None:
    while waiting and spare > 0:
        row = waiting.popleft()
        if row.node.has_children and (room.unfold or not row.node.folded):
            last = len(row.node.children) - 1
            kept = {last: Row(row.node.children[last])} if keep_last and last >= 0 else {}
            row.below = _children(row.node, room.siblings, kept)
            spare -= len(row.below)
            waiting.extend(row.below)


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
