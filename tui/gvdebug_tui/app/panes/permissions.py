"""Who holds what, or whatever stands in for permissions in a calculus."""

from collections.abc import Sequence

from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.values import Cell
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.outline import SIGNS
from gvdebug_tui.app.panes.store import AliasOutline
from gvdebug_tui.app.rows import Row

# A missing permission is looked for in so many rows at each end of a list, and in so many rows altogether.
_ENDS = 24
_ROWS_SEARCHED = 500


class PermissionsPane(AliasOutline):
    """At a failure, the permission that was missing is marked and brought into view, until the run leaves it."""

    _missing: Cell | None = None

    def show_permissions(self, roots: Sequence[Node], missing: Cell | None, follow: bool) -> None:
        self.show(roots)
        if self._missing and not missing and not self.active:
            self.rows.top = self.rows.cursor = self.rows.first()
            self.rows.skip = 0
        self._missing = missing
        if follow and missing and (row := self._find(missing)):
            self.select(row)
            self.reveal(row.parent or row)
            self.reveal(row)

    def pieces(self, row: Row) -> Line:
        node = row.node
        if self._missing is None or node.permission != self._missing or node.has_children:
            return super().pieces(row)
        (text, roles), *note = self.text_of(node)
        sign, role = SIGNS[Mark.FAILS]
        return [(f"{sign} ", role), (text, f"{roles} {role}"), *note]

    def _find(self, cell: Cell) -> Row | None:
        """From the last row up, since holders are listed after moves."""
        waiting = _ends(self.rows.roots, None)
        for _ in range(_ROWS_SEARCHED):
            if not waiting:
                break
            row = waiting.pop()
            if row.node.permission == cell:
                return row
            waiting += _ends(row.node.children, row)
        return None


def _ends(siblings: Sequence[Node], parent: Row | None) -> list[Row]:
    indexes = range(len(siblings))
    return [Row(siblings, index, parent) for index in sorted({*indexes[:_ENDS], *indexes[-_ENDS:]})]
