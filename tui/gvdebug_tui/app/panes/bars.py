"""The lines above and below the panes: where the run stands, what just happened, and the keys."""

from collections.abc import Sequence
from functools import lru_cache

from textual import events

from gvdebug.engine.verdict import Verdict
from gvdebug.engine.view import View
from gvdebug.text.display import count
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.canvas import ActionClicked, Canvas
from gvdebug_tui.app.panes.pane import Label
from gvdebug_tui.app.scene import Scene

Group = Sequence[Label]


class Bar(Canvas):
    """Groups of labels at its left and right ends. When they do not fit, the last ones on the left are left out."""

    ground = "bar"

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.left: Sequence[Group] = ()
        self.right: Sequence[Group] = ()
        self._shown: list[Label] = []

    def lines(self, width: int, height: int) -> list[Line]:
        left, right = list(self.left), [label for group in self.right for label in (Label("  "), *group)]
        room = width - 1 - self._width(right)
        while left and sum(self._width(group) + 2 for group in left) - 1 > room:
            left.pop()
        labels = [label for k, group in enumerate(left) for label in (Label("  " if k else " "), *group)]
        self._shown = [*labels, Label(" " * (room - self._width(labels))), *right]
        return [self.ink.fit([(label.text, label.roles) for label in self._shown], width)]

    def _width(self, labels: Sequence[Label]) -> int:
        return sum(self.ink.cells(label.text) for label in labels)

    def on_click(self, event: events.Click) -> None:
        end = 0
        for label in self._shown:
            start, end = end, end + self.ink.cells(label.text)
            if start <= event.x < end and label.action:
                self.post_message(ActionClicked(label.action))


class Remarks(Canvas):
    """A notice, or how the run ended, over the sentence on the last step. A long notice takes both lines."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.notice: Line = []
        self.view: View | None = None

    def lines(self, width: int, height: int) -> list[Line]:
        ink, view = self.ink, self.view
        first = self.notice or (_ending(view) if view else [])
        lines = ink.wrap(first, width - 2, hang=2) if first else []
        if view:
            lead = [("last step: ", "dim")] if view.position else []
            lines += ink.wrap([*lead, (view.sentence, "" if view.position else "dim")], width - 2, hang=2)
        if len(lines) > height and lines[height][0][0].isspace():
            lines[height - 1] = [*lines[height - 1], *lines[height][1:]]
        return [ink.fit([(" ", ""), *line], width) for line in lines]


def _ending(view: View) -> Line:
    if view.failure:
        return [(f"✗ {view.failure.message}", "fails")]
    if view.limit:
        offer = [("; ", ""), ("M", "key"), (" goes on", "")] if view.limit.which == "steps" else []
        return [(view.limit.message, "assumed"), *offer]
    if view.status == "finished":
        result = view.program.result(view.state)
        return [("✓ the program has finished" + (f" with the result {result[:400]}" if result else ""), "holds")]
    return []


def position_labels(scene: Scene) -> list[Group]:
    view = scene.view
    step = f"step {view.position:,}" + (f" of {scene.extent:,}" if scene.ended else "")
    status = {
        "failed": Label(f"✗ {view.failure.rule if view.failure else ''} failed", "fails", "why"),
        "finished": Label("✓ finished", "holds"),
        "limit": Label("at a limit", "assumed"),
        "paused": Label(f"next {view.rule}", "rule", "rule"),
    }[view.status]
    return [[Label(step, "strong")], [status]]


@lru_cache(maxsize=1)
def verdict_label(verdict: Verdict | None) -> Label:
    if verdict is None:
        return Label("checking…", "dim")
    if errors := sum(each.severity == "error" for each in verdict.diagnostics):
        return Label(f"✗ {count(errors, 'static error')}", "fails", "problems")
    if checks := len(verdict.runtime_checks):
        return Label(f"? {count(checks, 'run-time check')}", "assumed", "problems")
    return Label("✓ accepted", "holds", "problems")
