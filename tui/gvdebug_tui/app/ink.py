"""The one way from text to the screen. Text is never parsed as markup, and no control character gets through."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TypeAlias

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from gvdebug.text.display import printable
from gvdebug_tui.app.spelling import GLUE, in_ascii
from gvdebug_tui.app.themes import role_styles

Piece: TypeAlias = tuple[str, str]
"""Text, and the roles that style it, separated by spaces. A later role wins."""

Line: TypeAlias = list[Piece]

_TAB = " " * 4


class Ink:
    """Measures, wraps and styles lines under one theme."""

    def __init__(self, theme: str, ascii_only: bool) -> None:
        self._ascii_only = ascii_only
        self._definitions = role_styles(theme)
        self._styles: dict[str, Style] = {}

    def style(self, roles: str) -> Style:
        if roles not in self._styles:
            self._styles[roles] = Style.combine(Style.parse(self._definitions[r]) for r in ("text", *roles.split()))
        return self._styles[roles]

    def spell(self, text: str) -> str:
        """The characters that stand for a text on one line of the screen."""
        if not text.isprintable():
            text = printable(text).replace("\t", _TAB).replace("\n", " ")
        return in_ascii(text) if self._ascii_only else text

    def cells(self, text: str) -> int:
        return cell_len(self.spell(text))

    def width(self, line: Line) -> int:
        return self.cells("".join(text for text, _ in line))

    def strip(self, line: Line, width: int, ground: str = "") -> Strip:
        """Exactly `width` cells."""
        segments = [Segment(self.spell(text).replace(GLUE, " "), self.style(f"{ground} {r}")) for text, r in line]
        return Strip(Segment.adjust_line_length(segments, width, self.style(ground)), width)

    def fit(self, line: Line, width: int, ground: str = "") -> Line:
        """A line padded to `width` cells, or cut to them with an ellipsis, with `ground` under all its roles."""
        spare = width - self.width(line)
        if spare < 0:
            text = "".join(text for text, _ in line)
            kept = bisect_right(self._edges(text[: width + 1]), width - self.cells("…")) - 1
            line = [*cut(line, 0, kept), ("…", "dim")] if kept > 0 else []
            spare = width - self.width(line)
        return [(text, f"{ground} {roles}") for text, roles in (*line, (" " * spare, ""))]

    def breaks(self, text: str, width: int, hang: int = 0) -> list[int]:
        """The offsets at which the screen lines of a text start, and its end. All but the first lose `hang` cells."""
        edges = self._edges(text)
        offsets, room = [0], width
        while True:
            start = offsets[-1]
            end = max(start + 1, bisect_right(edges, edges[start] + room) - 1)
            if end >= len(text):
                return [*offsets, len(text)]
            offsets.append(text.rfind(" ", start + (end - start) // 4, end) + 1 or end)
            room = width - hang

    def wrap(self, line: Line, width: int, hang: int = 0) -> list[Line]:
        """The spaces at a break do not start the next line."""
        text = "".join(text for text, _ in line)
        offsets = self.breaks(text, width, hang)
        if len(offsets) == 2:
            return [line]
        first, *further = pairwise(offsets)
        trimmed = [(end - len(rest), end) for start, end in further if (rest := text[start:end].lstrip(" "))]
        return [cut(line, *first), *([(" " * hang, ""), *cut(line, *each)] for each in trimmed)]

    def _edges(self, text: str) -> Sequence[int]:
        """The cell at which each character starts, and that after the last."""
        if self.spell(text) == text and cell_len(text) == len(text):
            return range(len(text) + 1)
        return [0, *accumulate(map(self.cells, text))]


def cut(line: Line, start: int, end: int) -> Line:
    """The characters `start:end` of a line."""
    pieces, offset = [], 0
    for text, roles in line:
        if part := text[max(0, start - offset) : max(0, end - offset)]:
            pieces.append((part, roles))
        offset += len(text)
    return pieces


def paint(line: Line, start: int, end: int, role: str) -> Line:
    """The line with one more role on its characters `start:end`, which may reach beyond it."""
    length = sum(len(text) for text, _ in line)
    if end <= max(0, start) or start >= length:
        return line
    painted = [(text, f"{roles} {role}") for text, roles in cut(line, start, end)]
    return [*cut(line, 0, start), *painted, *cut(line, end, length)]
