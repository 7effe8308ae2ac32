"""The base of every widget here: lines of pieces on Textual's Line API."""

from typing import TYPE_CHECKING, cast

from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from gvdebug_tui.app.ink import Ink, Line

if TYPE_CHECKING:
    from gvdebug_tui.app.application import DebuggerApp


class ActionClicked(Message):
    """The mouse asked for an action of the table, by its name."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name


class Canvas(Widget):
    """Subclasses say what is on screen in `lines`. Only the lines that differ from the last time are painted."""

    ALLOW_SELECT = False
    ground = ""
    """The role that lies under all the others."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: list[Line] = []
        self._strips: list[Strip] = []
        self._drawn_for: tuple[Size, Ink] | None = None

    @property
    def ink(self) -> Ink:
        return cast("DebuggerApp", self.app).ink

    def lines(self, width: int, height: int) -> list[Line]:
        """At most `height` lines. Both sizes are at least 1."""
        raise NotImplementedError

    def redraw(self) -> None:
        if self._drawn_for and (changed := self._draw()):
            self.refresh(Region(0, changed[0], self.size.width, changed[-1] - changed[0] + 1))

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._drawn_for != (self.size, self.ink):
            self._draw()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)

    def _draw(self) -> list[int]:
        (width, height), ink = self.size, self.ink
        lines = self.lines(width, height)[:height] if width > 0 and height > 0 else []
        lines += [[]] * (height - len(lines))
        if self._drawn_for != (self.size, ink):
            self._drawn_for = self.size, ink
            self._lines, self._strips = [[]] * height, [ink.strip([], width, self.ground)] * height
        changed = [y for y, line in enumerate(lines) if line != self._lines[y]]
        for y in changed:
            self._strips[y] = ink.strip(lines[y], width, self.ground)
        self._lines = lines
        return changed
