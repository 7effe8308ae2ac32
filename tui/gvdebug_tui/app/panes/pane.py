"""A titled, scrolling window on `Rows`, with a cursor. It draws the rows that are on screen and no others."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from textual import events
from textual.content import Content
from textual.message import Message
from textual.style import Style

from gvdebug.engine.outline import Node
from gvdebug_tui.app.ink import Ink, Line
from gvdebug_tui.app.panes.canvas import Canvas
from gvdebug_tui.app.rows import Row, Rows

_WHEEL_LINES = 3


class Label(NamedTuple):
    """A part of a title or a bar, and the name of the action that a click on it asks for."""

    text: str
    roles: str = ""
    action: str = ""


class Pane(Canvas):
    """Subclasses turn one row into screen lines, in `draw`."""

    class Touched(Message):
        """The mouse moved the cursor, and perhaps asked for an action there."""

        def __init__(self, pane: "Pane", action: str) -> None:
            super().__init__()
            self.pane = pane
            self.action = action

    def __init__(self, heading: str, id: str | None = None) -> None:
        super().__init__(id)
        self.heading = heading
        self.placeholder = ""
        """What to say when there is no row."""
        self.active = False
        """Whether the keys go to this pane."""
        self.rows = Rows(self.starts_folded)
        self._wanted: list[tuple[Row, int]] = []
        self._on_screen: list[tuple[Row, int]] = []
        self._titled: tuple[list[Label], Ink] | None = None
        self._parts_drawn: dict[int, Sequence[Line]] = {}
        self._dragging = False

    def draw(self, row: Row, width: int) -> Sequence[Line]:
        """At least one line."""
        raise NotImplementedError

    def starts_folded(self, row: Row) -> bool:
        return row.node.folded

    def labels(self) -> list[Label]:
        return [Label(self.heading, "key" if self.active else "strong")]

    def click(self, row: Row, x: int) -> str:
        """React to a single click on a row, and name the action that it stands for, if any."""
        return ""

    @property
    def node(self) -> Node | None:
        """The one under the cursor."""
        return self.rows.cursor.node if self.rows.cursor else None

    def select(self, row: Row | None) -> None:
        if row:
            self.rows.select(row)
            self.reveal(row)

    def reveal(self, row: Row, part: int = 0) -> None:
        """Scroll as little as will show a line of a row. It happens when the pane next has a size to be drawn in."""
        self._wanted = [*self._wanted[-2:], (row, part)]

    def show(self, roots: Sequence[Node]) -> None:
        self.forget_drawing()
        self.rows.show(roots)

    def forget_drawing(self) -> None:
        """The rows are about to be others."""
        self._wanted.clear()
        self._parts_drawn.clear()

    def move(self, how: str) -> None:
        """Move the cursor: `up`, `down`, `left`, `right`, `pageup`, `pagedown`, `home` or `end`."""
        rows, cursor = self.rows, self.rows.cursor
        if not cursor:
            return
        match how:
            case "up" | "down":
                self.select((rows.after if how == "down" else rows.before)(cursor) or cursor)
            case "home" | "end":
                self.select(rows.first() if how == "home" else rows.last())
            case "pageup" | "pagedown":
                self._turn_page(cursor, 1 if how == "pagedown" else -1)
            case "left" if rows.is_open(cursor):
                rows.fold(cursor, True)
            case "left":
                self.select(cursor.parent if cursor.parent and not rows.hidden(cursor.parent) else None)
            case "right" if rows.is_open(cursor):
                self.select(cursor.child(0))
            case "right":
                self.toggle_fold()

    def toggle_fold(self) -> None:
        rows, cursor = self.rows, self.rows.cursor
        if cursor and cursor.node.has_children:
            rows.fold(cursor, rows.is_open(cursor))
            if rows.is_open(cursor):
                self.reveal(cursor.child(min(len(cursor.node.children) - 1, self.size.height)))
            self.reveal(cursor)

    def redraw(self) -> None:
        super().redraw()
        labels, ink = self.labels(), self.ink
        if self._titled != (labels, ink):
            self._titled = labels, ink
            self.border_title = Content.assemble(*map(self._title_part, labels))

    def _title_part(self, label: Label) -> tuple[str, Style]:
        style = Style.from_rich_style(self.ink.style(label.roles))
        return self.ink.spell(label.text), style + Style.from_meta({"action": label.action})

    def lines(self, width: int, height: int) -> list[Line]:
        rows, ink = self.rows, self.ink
        if not rows.top:
            self._on_screen = []
            return [[(" ", ""), *line] for line in ink.wrap([(self.placeholder, "dim")], width - 2)]
        wanted, self._wanted, self._parts_drawn = self._wanted, [], {}
        for row, part in wanted:
            self._bring_on_screen(row, part, height)
        lines = self._fill(height)
        if len(lines) < height and self.scroll_lines(len(lines) - height):
            lines = self._fill(height)
        thumb = self._thumb(height)
        return [[*line, ("┃", "dim")] if y in thumb else line for y, line in enumerate(lines)]

    def _parts(self, row: Row) -> Sequence[Line]:
        if row.place not in self._parts_drawn:
            self._parts_drawn[row.place] = self.draw(row, max(1, self.size.width - 1))
        return self._parts_drawn[row.place]

    def _fill(self, height: int) -> list[Line]:
        lines: list[Line] = []
        self._on_screen = []
        row, skip = self.rows.top, self.rows.skip
        while row and len(lines) < height:
            parts = self._parts(row)
            for part in range(min(skip, len(parts) - 1), len(parts))[: height - len(lines)]:
                lines.append(parts[part])
                self._on_screen.append((row, part))
            row, skip = self.rows.after(row), 0
        return lines

    def scroll_lines(self, lines: int) -> bool:
        """Move the top by so many screen lines, and say whether it moved."""
        rows = self.rows
        if not rows.top:
            return False
        row, skip = rows.top, rows.skip + lines
        while skip < 0 and (previous := rows.before(row)):
            row, skip = previous, skip + len(self._parts(previous))
        while skip >= (length := len(self._parts(row))) and (following := rows.after(row)):
            row, skip = following, skip - length
        skip = max(0, min(skip, length - 1))
        moved = (row.place, skip) != (rows.top.place, rows.skip)
        rows.top, rows.skip = row, skip
        return moved

    def _bring_on_screen(self, row: Row, part: int, height: int) -> None:
        rows = self.rows
        self._fill(height)
        margin, last = self.margin(height), min(len(self._parts(row)) - 1, part + height // 2)
        inner = self._on_screen[margin : height - margin]
        if {(row.place, part), (row.place, last)} <= {(each.place, k) for each, k in inner}:
            return
        first, first_part = (inner or self._on_screen)[0]
        above = ([each.index for each in row.path()], part) < ([each.index for each in first.path()], first_part)
        far = not above and margin and all(each.place != row.place for each, _ in self._on_screen)
        rows.top, rows.skip = row, part if above else last
        self.scroll_lines(-margin if above else -(height // 2) if far else margin + 1 - height)

    def margin(self, height: int) -> int:
        """How many lines to keep between a revealed row and the edge."""
        return 0

    def _turn_page(self, cursor: Row, direction: int) -> None:
        height = max(1, self.size.height)
        y = next((y for y, (row, _) in enumerate(self._on_screen) if row.place == cursor.place), 0)
        moved = self.scroll_lines(direction * max(1, height - 1))
        if len(self._fill(height)) < height or not moved:
            self.select(self.rows.last() if direction > 0 else self.rows.first())
        else:
            self.rows.cursor = self._on_screen[min(y, height - 1)][0]

    def _thumb(self, height: int) -> range:
        """The lines of the scroll bar's thumb; none if all the rows fit."""
        (top, skipped), (bottom, part) = self._on_screen[0], self._on_screen[-1]
        following = self.rows.after(bottom)
        at_start = self.rows.at_start and not skipped
        at_end = not following and part == len(self._parts(bottom)) - 1
        if at_start and at_end:
            return range(0)
        start = 0 if at_start else min(height - 1, max(1, int(top.fraction() * height)))
        end = height if at_end else min(height - 1, ceil((following or bottom).fraction() * height))
        return range(start, max(end, start + 1))

    def on_resize(self) -> None:
        if self.rows.cursor and not self._wanted:
            self.reveal(self.rows.cursor)
        self.redraw()

    def on_mouse_scroll_down(self) -> None:
        self.scroll_lines(_WHEEL_LINES)
        self.redraw()

    def on_mouse_scroll_up(self) -> None:
        self.scroll_lines(-_WHEEL_LINES)
        self.redraw()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        offset = event.get_content_offset(self)
        if offset and offset.x == self.size.width - 1:
            self._dragging = True
            self.capture_mouse()
            self.on_mouse_move(event)

    def on_mouse_move(self, event: events.MouseEvent) -> None:
        if self._dragging:
            fraction = event.get_content_offset_capture(self).y / max(1, self.size.height - 1)
            self.rows.top, self.rows.skip = self.rows.at_fraction(max(0, min(1, fraction))), 0
            self.redraw()

    def on_mouse_up(self) -> None:
        self._dragging = False
        self.release_mouse()

    def on_click(self, event: events.Click) -> None:
        offset, action = event.get_content_offset(self), ""
        if offset is None:
            action = event.style.meta.get("action") or ("maximise" if event.chain == 2 else "")
        elif offset.y < len(self._on_screen) and offset.x < self.size.width - 1:
            row = self.rows.cursor = self._on_screen[offset.y][0]
            action = self.click(row, offset.x) or ("open" if event.chain == 2 else "")
        self.post_message(self.Touched(self, action))
