"""The frames and the heap, with what the last step changed and the aliases of what is selected."""

from collections.abc import Hashable, Sequence
from itertools import islice

from gvdebug.engine.outline import Mark, Node
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.outline import SIGNS, Outline
from gvdebug_tui.app.rows import Row, Rows
from gvdebug_tui.app.spelling import GLUE

_SUMMARISED = 12
# With fewer lines than this, a line for each variable would push the heap out of sight.
_ROOM_FOR_VARIABLES = 12
_ROOM_FOR_HEADINGS = 8


class AliasOutline(Outline):
    """Lights every row that is, or points at, the object `lit`."""

    lit: Hashable = None

    def text_of(self, node: Node) -> Line:
        line = super().text_of(node)
        if self.lit is not None and self.lit in (node.refers_to, node.identity):
            line[0] = line[0][0], f"{line[0][1]} alias"
        return line


class StorePane(AliasOutline):
    """A folded frame or object shows its cells on its own line.

    The rows do not scroll after what a step writes. A write that is out of sight covers the last line instead.
    """

    flush_levels = 1

    def __init__(self, id: str) -> None:
        super().__init__("Store and heap", id)
        self.rows = Rows(self.starts_folded, self._is_spared)
        self._selected_frame = 0
        self._change: Node | None = None

    def _is_spared(self, row: Row) -> bool:
        return not row.parent and row.node.key != "displays" and 0 < self.size.height < _ROOM_FOR_HEADINGS

    def on_resize(self) -> None:
        """What is folded or spared depends on the height."""
        self.rows.show(self.rows.roots)

    def show_store(self, groups: Sequence[Node], selected_frame: int, change: Node | None) -> None:
        self.show(groups)
        self._change = change
        if selected_frame and selected_frame != self._selected_frame:
            self.select(self.rows.at([[group.key for group in groups].index("stack"), selected_frame]))
        self._selected_frame = selected_frame

    def lines(self, width: int, height: int) -> list[Line]:
        lines, change = super().lines(width, height), self._change
        sign, role = SIGNS[Mark.CHANGED]
        in_sight = any(text.startswith(sign) and role in roles for line in lines for text, roles in line)
        if not change or in_sight or self.active:
            return lines
        pinned = self.ink.wrap(self._cell(change), width, hang=2)[: height // 2]
        return [*lines[: height - len(pinned)], *(self.ink.fit(line, width, "bar") for line in pinned)]

    def starts_folded(self, row: Row) -> bool:
        if not row.parent or row.parent.parent or row.parent.node.key == "displays":
            return False
        is_selected_frame = row.parent.node.key == "stack" and row.index == self._selected_frame
        return not (is_selected_frame and self.size.height >= _ROOM_FOR_VARIABLES)

    def pieces(self, row: Row) -> Line:
        node = row.node
        if not row.parent:
            return [(node.text, "dim strong"), (f"  {node.note}", "dim")]
        line = super().pieces(row)
        if row.depth == 1 and row.parent.node.key != "displays":
            line[0] = line[0][0], f"{'function' if node.identity is None else 'type'} strong {line[0][1]}"
        if node.has_children and not self.rows.is_open(row):
            line += self._summary(node)
        return line

    def _summary(self, node: Node) -> Line:
        line: Line = []
        for cell in islice(node.children, _SUMMARISED):
            line += [("  ", ""), *self._cell(cell)]
        return [*line, ("  …", "dim")] if len(node.children) > _SUMMARISED else line

    def _cell(self, cell: Node) -> Line:
        """It is not broken between lines, nor parted from its old value if they fit well on one."""
        (text, roles), *note = self.text_of(cell)
        line = [SIGNS.get(cell.mark, ("", "")), (text.replace(" ", GLUE), roles)]
        if note and cell.mark is Mark.CHANGED:
            gap = GLUE if self.ink.width(line + note) <= self.size.width * 3 // 4 else " "
            line.append((f"{gap}({cell.note.replace(' ', GLUE)})", "dim"))
        return line
