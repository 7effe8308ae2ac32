"""The internal program that the running code was translated to, beside the source."""

from collections.abc import Sequence

from gvdebug.engine.outline import Lazy, Mark, Node
from gvdebug.engine.protocol import Listing
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.pane import Pane
from gvdebug_tui.app.rows import Row

_INSERTED = {Mark.DIM: ("+", "dim"), Mark.ASSUMED: ("?", "assumed")}
_NUMBER_WIDTH = 3


class ListingPane(Pane):
    """`+` marks an operation that the translation inserted, and `?` a run-time check."""

    def __init__(self, id: str) -> None:
        super().__init__("Translation", id)
        self._current: int | None = None
        self._failed = False

    def show_listing(self, listing: Listing | None, failed: bool, follow: bool) -> None:
        lines = listing.lines if listing else ()
        self.heading = listing.title if listing else "Translation"
        self._current, self._failed = listing.current if listing else None, failed
        self.show(Lazy(len(lines), lambda k: Node(lines[k].text, mark=lines[k].mark, span=lines[k].span)))
        if follow and self._current is not None:
            self.select(self.rows.at([self._current]))

    def margin(self, height: int) -> int:
        return height // 5

    def draw(self, row: Row, width: int) -> Sequence[Line]:
        node, here = row.node, row.index == self._current
        sign, role = _INSERTED.get(node.mark, (" ", ""))
        gutter = [
            (sign, role),
            (str(node.span.line if node.span else "").rjust(_NUMBER_WIDTH), "dim"),
            ("▶ " if here else "  ", "fails" if self._failed else "holds"),
        ]
        margin, code = self.ink.width(gutter), node.text.lstrip()
        indentation = min(len(node.text) - len(code), width // 3)
        text = [(code, f"{role} {('failed' if self._failed else 'current') if here else ''}")]
        parts = self.ink.wrap(text, width - margin - indentation, hang=2)
        ground = "cursor" if self.active and self.rows.cursor and self.rows.cursor.place == row.place else ""
        return [
            self.ink.fit([*([(" " * margin, "")] if k else gutter), (" " * indentation, ""), *part], width, ground)
            for k, part in enumerate(parts)
        ]
