"""The run as one line, with the present position, breakpoints, notes and the failure on it."""

from textual import events
from textual.message import Message

from gvdebug_tui.app.ink import Line, Piece
from gvdebug_tui.app.panes.canvas import Canvas
from gvdebug_tui.app.scene import Scene

_MARGIN = 1


class TimelineBar(Canvas):
    """It spans what has been visited. A click, or a drag, goes to the position under the mouse."""

    class Scrubbed(Message):
        def __init__(self, position: int) -> None:
            super().__init__()
            self.position = position

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.scene: Scene | None = None
        self._held: int | None = None

    def lines(self, width: int, height: int) -> list[Line]:
        scene = self.scene
        if not scene or self._cells < 2:
            return []
        here = self._cell(scene, scene.view.position)
        marks = {cell: piece for cell, (_, piece) in self._marks(scene).items()}
        marks[here] = ("✗", "fails match") if scene.failure == scene.view.position else ("◆", "key")
        line, drawn = [(" " * _MARGIN, "")], 0
        for cell in sorted(marks):
            line += [(("━" if cell <= here else "─") * (cell - drawn), "open" if cell <= here else "edge"), marks[cell]]
            drawn = cell + 1
        return [[*line, ("─" * (self._cells - drawn), "edge"), ("┤" if scene.ended else "›", "dim")]]

    @property
    def _cells(self) -> int:
        return self.size.width - 2 * _MARGIN - 1

    def _cell(self, scene: Scene, position: int) -> int:
        return round(min(position, scene.extent) * (self._cells - 1) / max(1, scene.extent))

    def _marks(self, scene: Scene) -> dict[int, tuple[int, Piece]]:
        marks = [(position, ("●", "breakpoint")) for position in scene.stops]
        marks += [(position, ("▴", "assumed")) for position in scene.annotated]
        marks += [] if scene.failure is None else [(scene.failure, ("✗", "fails"))]
        return {self._cell(scene, mark[0]): mark for mark in marks}

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self.capture_mouse()
        self._held = -1
        self.on_mouse_move(event)

    def on_mouse_move(self, event: events.MouseEvent) -> None:
        scene = self.scene
        if self._held is None or not scene or self._cells < 2:
            return
        cell = max(0, min(event.x - _MARGIN, self._cells - 1))
        mark = self._marks(scene).get(cell)
        position = mark[0] if mark else round(cell * scene.extent / (self._cells - 1))
        if position != self._held:
            self._held = position
            self.post_message(self.Scrubbed(position))

    def on_mouse_up(self) -> None:
        self._held = None
        self.release_mouse()
