"""A pane of nodes with folds: the one widget behind the store, the permissions, derivations and lists."""

from collections.abc import Sequence

from gvdebug.engine.outline import Mark, Node
from gvdebug.text.display import shorten
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.pane import Pane
from gvdebug_tui.app.rows import Row

SIGNS = {
    Mark.HOLDS: ("✓", "holds"),
    Mark.FAILS: ("✗", "fails"),
    Mark.ASSUMED: ("?", "assumed"),
    Mark.OPEN: ("○", "open"),
    Mark.CHANGED: ("•", "changed"),
}
"""A sign and a role for each mark, so that none depends on colour."""

_TEXT_ROLES = {Mark.CHANGED: "changed", Mark.DIM: "dim"}
_LONGEST_TEXT = 4000
_LINES_OF_A_ROW = 4


class Outline(Pane):
    """Long rows wrap. Far from the root, the levels that lie well above the cursor give up their indentation."""

    guides = False
    """Whether lines join each row to its parent."""
    flush_levels = 0
    """How many levels below the roots are not indented."""

    def pieces(self, row: Row) -> Line:
        """A row without its indentation."""
        node = row.node
        sign, role = SIGNS.get(node.mark, ("", ""))
        line = [(f"{sign} ", role)] if sign else []
        line += [(f"{node.rule}  ", "fails" if node.mark is Mark.FAILS else "rule")] if node.rule else []
        return line + self.text_of(node)

    def text_of(self, node: Node) -> Line:
        failed_premise = node.mark is Mark.FAILS and not node.rule
        line = [(shorten(node.text, _LONGEST_TEXT), "fails" if failed_premise else _TEXT_ROLES.get(node.mark, ""))]
        return [*line, (f"  ({shorten(node.note, _LONGEST_TEXT)})", "dim")] if node.note else line

    def draw(self, row: Row, width: int) -> Sequence[Line]:
        ink, cursor = self.ink, self.rows.cursor
        selected = cursor is not None and cursor.place == row.place
        first, further = self._indentation(row, width)
        # Making a row's pieces may find that it has no children after all.
        pieces, is_open = self.pieces(row), self.rows.is_open(row)
        arrow = "▾ " if is_open else "▸ " if row.node.has_children else "─ " if self.guides and row.parent else "  "
        room = max(1, width - len(first) - 2)
        parts = ink.wrap(pieces, room, hang=2 if room > 8 else 0)
        if len(parts) > _LINES_OF_A_ROW and not (selected and self.active):
            parts[_LINES_OF_A_ROW - 1 :] = [parts[_LINES_OF_A_ROW - 1] + parts[_LINES_OF_A_ROW]]
        ground = "cursor" if selected and self.active else ""
        margins = (
            [(first, "edge"), (arrow, "dim" if row.node.has_children else "edge")],
            [(further + ("│ " if is_open and self.guides else "  "), "edge")],
        )
        return [ink.fit([*margins[k > 0], *part], width, ground) for k, part in enumerate(parts)]

    def click(self, row: Row, x: int) -> str:
        arrow = len(self._indentation(row, self.size.width - 1)[0])
        return "fold" if row.node.has_children and arrow <= x <= arrow + 1 else ""

    def _indentation(self, row: Row, width: int) -> tuple[str, str]:
        """What stands before the first line of a row, and before its further lines."""
        most = max(2, width // 6)
        stride = most // 2
        # The outermost level that is indented changes in strides, so that a moving cursor seldom shifts the rows.
        base = max(0, (self.rows.cursor.depth if self.rows.cursor else 0) - stride) // stride * stride
        levels = min(row.depth - max(base, self.flush_levels), most + stride)
        edge = "┆" if base else ""
        if levels <= 0 or not self.guides:
            return (edge + "  " * levels,) * 2
        trunks, ancestor = "", row.parent
        while ancestor and len(trunks) < 2 * (levels - 1):
            trunks, ancestor = ("  " if ancestor.is_last else "│ ") + trunks, ancestor.parent
        return edge + trunks + ("└─" if row.is_last else "├─"), edge + trunks + ("  " if row.is_last else "│ ")
