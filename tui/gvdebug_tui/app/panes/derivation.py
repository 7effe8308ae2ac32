"""The step's derivation, and the tabs beside it: the static derivation, the causes, and what commands printed."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, TypeAlias, get_args

from gvdebug.engine.causes import Story
from gvdebug.engine.outline import Lazy, Mark, Node
from gvdebug.text.source import Span
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.outline import Outline
from gvdebug_tui.app.panes.pane import Label
from gvdebug_tui.app.rows import Row, Rows

Tab: TypeAlias = Literal["step", "static", "why", "output"]

_PLACEHOLDERS: dict[Tab, str] = {
    "step": "No step is left to take.",
    "static": "Checking…",
    "why": "Press w at a failed check, or on a cell or a permission.",
    "output": "What the commands at the : prompt print is kept here.",
}
_NOTE_ROLES = {"proved": "holds", "left to run time": "assumed"}
# The child on the way to the current node is one of the last, and a lazy list of children may be very long.
_CHILDREN_SEARCHED = 64
_OUTPUTS_KEPT = 200


class DerivationPane(Outline):
    """Each tab has its own rows, and so keeps its own folds, cursor and scroll."""

    def __init__(self, id: str) -> None:
        super().__init__("Derivation", id)
        self.tabs = {tab: Rows(self.starts_folded) for tab in get_args(Tab)}
        self._outputs: list[Node] = []
        self._next_step: Row | None = None
        self.switch("step")

    def switch(self, tab: Tab) -> None:
        self.tab, self.rows, self.placeholder = tab, self.tabs[tab], _PLACEHOLDERS[tab]
        self.guides = tab in ("step", "static")
        self.forget_drawing()
        self._reveal_cursor()

    def labels(self) -> list[Label]:
        labels = super().labels()
        for number, tab in enumerate(self.tabs, 1):
            labels += [Label("  "), Label(f"{number} {tab}", "tab" if tab == self.tab else "dim", f"{tab}-tab")]
        return labels

    @property
    def span(self) -> Span | None:
        """That of the row under the cursor, or of the nearest judgement around it."""
        path = self.rows.cursor.path() if self.rows.cursor else []
        return next((row.node.span for row in reversed(path) if row.node.span), None)

    def show_step(self, derivation: Node | None, rule: str | None, follow: bool) -> None:
        """With `follow`, open the tree at its failed premise, its open node, or the next step's rule."""
        rows = self.tabs["step"]
        rows.show([derivation] if derivation else [])
        current = _current(rows.first()) or _below_congruences(rows.first(), rule)
        self._next_step = (
            next((row for row in reversed(current.path()) if row.node.rule == rule), None) if current else None
        )
        if follow and current:
            rows.select(current)

    def forget_program(self) -> None:
        """Drop what is true only of the text or the run before a reload or a rewriting."""
        self.tabs["static"].reset(())
        self.tabs["why"].reset(())

    def show_nothing(self) -> None:
        self.tabs["step"].show(())
        self._next_step = None
        self.switch("step")
        self.placeholder = ""

    def show_static(self, nodes: Sequence[Node], same_line: bool) -> None:
        rows = self.tabs["static"]
        (rows.show if same_line else rows.reset)(nodes)

    def show_story(self, story: Story, position: int) -> None:
        @cache  # Wording a cause takes a seek.
        def cause(index: int) -> Node:
            each = story.causes[index]
            return Node(each.message, f"step {each.step:,}, line {each.line}", span=each.span, position=each.step)

        subject = Node(story.subject, "why", below=Lazy(len(story.causes), cause), position=position)
        rows = self.tabs["why"]
        rows.reset([Node(story.help, "help"), subject] if story.help else [subject])
        rows.select(rows.at([len(rows.roots) - 1, 0] if story.causes else [0]))
        self.switch("why")

    def add_output(self, command: str, lines: Sequence[str], mark: Mark = Mark.NONE) -> None:
        output = Node("", f":{command}", mark, below=[Node(line) for line in lines])
        self._outputs = [*self._outputs[-_OUTPUTS_KEPT:], output]
        rows = self.tabs["output"]
        rows.reset(self._outputs)
        rows.top = rows.cursor = rows.at([len(self._outputs) - 1])

    def walk_premises(self, forwards: bool) -> None:
        """Go to the next premise in the order of evaluation, unfolding on the way, or to the one before.

        Coming from another pane, the walk starts at the rule of the next step.
        """
        if not self.guides:
            self.switch("step")
        rows = self.rows
        cursor = (self._next_step if self.tab == "step" and not self.active else None) or rows.cursor
        if not cursor:
            return
        if forwards:
            rows.fold(cursor, False)
            self.select(rows.after(cursor) or rows.first())
            return
        previous = rows.before(cursor) or rows.last()
        while previous and previous is not cursor.parent and previous.node.has_children and previous.node.children:
            previous = previous.child(len(previous.node.children) - 1)
        self.select(previous)

    def text_of(self, node: Node) -> Line:
        line = super().text_of(node)
        role = _NOTE_ROLES.get(node.note.rpartition(", ")[2])
        return [line[0], (line[1][0], role)] if role else line

    def _reveal_cursor(self) -> None:
        cursor = self.rows.cursor
        if cursor and self.tab == "step" and self.rows.is_open(cursor):
            self.reveal(cursor.child(len(cursor.node.children) - 1))
        if cursor:
            self.reveal(cursor)


def _current(row: Row | None) -> Row | None:
    """The end of the path of failed or open judgements."""
    current = None
    while row and row.node.mark in (Mark.FAILS, Mark.OPEN):
        current, children = row, row.node.children
        last = range(len(children))[: -_CHILDREN_SEARCHED - 1 : -1]
        row = next((current.child(k) for k in last if children[k].mark in (Mark.FAILS, Mark.OPEN)), None)
    return current


def _below_congruences(row: Row | None, rule: str | None) -> Row | None:
    """The judgement by `rule` that the last premises lead to, if it is not the root."""
    while row and row.node.rule != rule:
        row = row.child(len(row.node.children) - 1) if row.node.children and not row.node.folded else None
    return row if row and row.parent else None
