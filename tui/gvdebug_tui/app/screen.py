"""The debugger's screen: its panes, what goes into each, and which one the keys go to."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from gvdebug.engine.outline import Mark
from gvdebug.engine.registry import lexer_for
from gvdebug.engine.reply import Reply
from gvdebug.text.display import shorten
from gvdebug.text.source import Source
from gvdebug_tui.app import actions
from gvdebug_tui.app.controller import Controller
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.opening import Subject
from gvdebug_tui.app.panes.bars import Bar, Remarks, position_labels, verdict_label
from gvdebug_tui.app.panes.canvas import ActionClicked
from gvdebug_tui.app.panes.derivation import DerivationPane
from gvdebug_tui.app.panes.listing import ListingPane
from gvdebug_tui.app.panes.pane import Label, Pane
from gvdebug_tui.app.panes.permissions import PermissionsPane
from gvdebug_tui.app.panes.prompt import Prompt
from gvdebug_tui.app.panes.source import SourcePane
from gvdebug_tui.app.panes.store import StorePane
from gvdebug_tui.app.panes.timeline import TimelineBar
from gvdebug_tui.app.scene import Scene

if TYPE_CHECKING:
    from gvdebug_tui.app.application import DebuggerApp

_POLL_SECONDS = 0.12
_LONGEST_NOTICE = 1000
# From this width on there is room for three columns: source, translation and store.
_WIDE = 130
# On a narrower screen the language's title would come and go with the length of each rule's name.
_TITLED = 110
# Below this height the panes give up all but their top borders.
_TALL = 32


class DebuggerScreen(Screen[None]):
    """The `show` methods put things into panes. `redraw` follows each key, click and finished job."""

    AUTO_FOCUS = ""

    def __init__(self, debugger: DebuggerApp, subject: Subject, commands: Sequence[str] = ()) -> None:
        super().__init__()
        self.debugger: DebuggerApp = debugger
        self.controller: Controller = Controller(self, subject, commands)
        self.scene: Scene | None = None
        self.header, self.footer = Bar("header"), Bar("footer")
        self.source, self.listing = SourcePane("source"), ListingPane("listing")
        self.store = StorePane("store")
        self.permissions = PermissionsPane(subject.language.permissions_title, "permissions")
        self.derivation = DerivationPane("derivation")
        self.timeline, self.remarks, self.prompt = TimelineBar("timeline"), Remarks("remarks"), Prompt("prompt")
        self.panes: tuple[Pane, ...] = (self.source, self.listing, self.store, self.permissions, self.derivation)
        self.active: Pane = self.source
        self.maximised = False
        self.translated: bool | None = None
        """Whether the user wants the translation shown; if they have not said, it depends on the width."""
        self.last_action = ""
        self._side = Vertical(self.store, self.permissions, id="side")
        self._top = Horizontal(self.source, self.listing, self._side, id="top")
        self._notice: Line = []
        self._scrubbed_to = 0

    def compose(self) -> ComposeResult:
        yield from (self.header, self._top, self.derivation, self.timeline, self.remarks, self.footer, self.prompt)

    def on_mount(self) -> None:
        self.controller.start()
        self.redraw()
        self.set_interval(_POLL_SECONDS, self.controller.poll)

    def on_unmount(self) -> None:
        self.controller.close()

    async def take_key(self, event: events.Key) -> None:
        if self.prompt.question:
            await self.prompt.take_key(event, self.prompt.question)
            self.redraw()
        elif action := actions.for_key(event):
            self.perform(action.name)

    def perform(self, name: str) -> None:
        """Do an action of the table, now or after the move that is under way."""
        action = actions.BY_NAME[name]

        def run() -> None:
            self._notice = []
            action.run(self)
            self.last_action = name

        if action.waits:
            self.controller.runner.in_turn(run)
        else:
            run()
        self.redraw()

    def send(self, command: str) -> None:
        """Give the session a command, in its turn."""
        self.controller.runner.in_turn(partial(self.controller.execute, command))

    def on_action_clicked(self, message: ActionClicked) -> None:
        self.prompt.close()
        self.perform(message.name)

    def on_pane_touched(self, message: Pane.Touched) -> None:
        self.prompt.close()
        self.active = message.pane
        self.selection_moved()
        if message.action:
            self.perform(message.action)
        self.redraw()

    def on_timeline_bar_scrubbed(self, message: TimelineBar.Scrubbed) -> None:
        self._scrubbed_to = message.position
        self.controller.runner.in_turn(self._follow_mouse)
        self.redraw()

    def _follow_mouse(self) -> None:
        """A drag that outruns the moves skips the positions that it has already left."""
        self.controller.execute(f"goto {self._scrubbed_to}")

    def on_resize(self) -> None:
        self.redraw()

    def say(self, text: str, role: str = "") -> None:
        self._notice = [(shorten(text, _LONGEST_NOTICE), role)] if text else []

    def show_source(self, source: Source) -> None:
        """Until a scene follows, the other panes are empty."""
        errors = self.controller.errors
        self.source.load(source, lexer_for(self.controller.subject.language), errors)
        self.scene, self._notice = None, []
        self.permissions.placeholder = "" if errors else "None here."
        if errors:
            self.store.show_store((), 0, None)
            self.permissions.show(())
            self.derivation.forget_program()
            self.derivation.show_nothing()
            first = next(each.span for each in errors if each.severity == "error")
            self.active = self.source
            self.source.go_to(first.line, first.column)

    def show(self, scene: Scene, moved: bool) -> None:
        view, source = scene.view, self.source
        if not self.scene or self.scene.view.program is not view.program:
            self.derivation.forget_program()
        self.scene = scene
        self.controller.forget_unless(view.program)
        source.current, source.breakpoints = view.span, scene.breakpoints
        source.failed = view.failure is not None and view.failure.step == view.position
        self.store.show_store(view.store, view.up, view.change)
        stuck = view.failure.stuck if view.failure and source.failed else None
        self.permissions.show_permissions(view.permissions, stuck.permission if stuck else None, follow=moved)
        self.listing.show_listing(view.listing, source.failed, follow=moved)
        self.derivation.show_step(view.derivation, view.rule, follow=moved)
        if not moved:
            return
        if self.derivation.tab != "static":
            self.derivation.switch("step")
        place = view.frames[view.up].span if view.up else view.span
        source.lit = place if view.up else stuck.detail if stuck else None
        if place := place or view.last_span:
            source.go_to(place.line, place.column)

    def show_reply(self, reply: Reply, scene: Scene, moved: bool) -> None:
        self.show(scene, moved)
        answer = reply.answer
        lines = answer.lines[: len(answer.lines) - len(scene.view.displays) * reply.moved]
        if lines:
            self.derivation.add_output(reply.command, lines)
        self.say(lines[0] if len(lines) == 1 else "", "assumed" if answer.interrupted else "")
        if answer.story:
            self.say("")
            self.derivation.show_story(answer.story, scene.view.position)
            self.activate(self.derivation)
        elif len(lines) > 1:
            self.derivation.switch("output")
            self.maximised &= self.active is self.derivation

    def show_error(self, command: str, message: str) -> None:
        self.derivation.add_output(command, [message], Mark.FAILS)
        self.say(message, "fails")

    def activate(self, pane: Pane) -> None:
        self.active = pane
        self.selection_moved()

    def selection_moved(self) -> None:
        """Let the source follow the cursor of another pane, or say what the verifier found on its own line."""
        node, verdict, line = self.active.node, self.controller.verdict, self.source.line
        if self.active is not self.source:
            span = self.derivation.span if self.active is self.derivation else node.span if node else None
            self.source.lit = None if span == self.source.current else span
            if span:
                self.source.look_at(span.line, span.column)
        elif verdict and self.scene and line in verdict.lines and line != self.source.failed_line:
            errors = [f"✗ {each.rule}: {each.message}" for each in verdict.diagnostics if each.span.line == line]
            checks = ", ".join(goal.text for goal in verdict.runtime_checks if goal.span.line == line)
            self.say(*((errors[0], "fails") if errors else (checks and f"? left to run time: {checks}", "assumed")))

    @property
    def shown_panes(self) -> list[Pane]:
        """Those that are on screen when none is maximised. A narrow screen has the translation or the store."""
        wide = self.app.size.width >= _WIDE
        translated = bool(self.scene and self.scene.view.listing) and (
            wide if self.translated is None else self.translated
        )
        hidden = [self.listing] if not translated else [] if wide else [self.store, self.permissions]
        return [pane for pane in self.panes if pane not in hidden]

    def redraw(self) -> None:
        controller, scene = self.controller, self.scene
        self._arrange()
        node = self.active.node if self.active in (self.store, self.permissions) else None
        self.store.lit = self.permissions.lit = node and (node.identity if node.refers_to is None else node.refers_to)
        if scene:
            self.source.verdicts = controller.verdict.lines if controller.verdict else {}
        if scene and self.derivation.tab == "static":
            controller.derive(scene.view, self.source.line)
        self.timeline.scene = scene
        self.remarks.view, self.remarks.notice = scene.view if scene else None, self._current_notice()
        self._fill_bars()
        for widget in (self.header, *self.panes, self.timeline, self.remarks, self.footer):
            if widget.display:
                widget.redraw()

    def _arrange(self) -> None:
        shown = self.shown_panes
        if self.active not in shown:
            self.active = self.source
        if self.maximised:
            code: list[Pane] = [self.source, self.listing]
            shown = [pane for pane in shown if pane is self.active or (pane in code and self.active in code)]
        for pane in self.panes:
            pane.active = pane is self.active
            pane.set_class(pane.active, "-active")
            pane.display = pane in shown
        self._side.display = self.store.display or self.permissions.display
        self._top.display = self._side.display or self.source.display
        self.footer.display = not self.prompt.question
        self.set_class(self.app.size.height < _TALL, "-short")

    def _current_notice(self) -> Line:
        runner = self.controller.runner
        if self.prompt.candidates:
            return [("  ".join(word.strip() for word in self.prompt.candidates), "key")]
        if runner.busy:
            reached = "" if runner.reached is None else f" at step {runner.reached:,}"
            return [(f"{runner.label}…{reached}", "assumed"), ("   Esc", "key"), (" interrupts", "dim")]
        if self.controller.errors and not self._notice:
            return [("✗ this cannot be run; mend the file and save it, and it will be loaded again", "fails")]
        return self._notice

    def _fill_bars(self) -> None:
        controller, scene, session = self.controller, self.scene, self.controller.session
        name = Label(PurePath(self.source.source.name).name, "strong")
        title = [[Label(controller.subject.language.title, "dim")]] if self.app.size.width >= _TITLED else []
        self.header.left, self.header.right = [[name], *title], [[Label("✗ waiting for a save", "fails")]]
        if scene:
            rewrite = session.options.rewrite if session else None
            rewriting = [[Label(f"under rewriting {rewrite}", "changed", "rewritings")]] if rewrite else []
            played = [[Label("recording", "changed", "history")]] if session and session.script else []
            self.header.left = [[name], *played, *rewriting, [verdict_label(controller.verdict)], *title]
            self.header.right = position_labels(scene)
        self.footer.left, self.footer.right = actions.hints(self)
