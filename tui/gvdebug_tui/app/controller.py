"""Between the session and the screen: every command goes out through here, and every scene comes back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.protocol import Program
from gvdebug.engine.reply import Reply
from gvdebug.engine.session import Session
from gvdebug.engine.timeline import Pulse
from gvdebug.engine.verdict import Verdict
from gvdebug.engine.view import View
from gvdebug.errors import GvdebugError, Interrupted, Rejected
from gvdebug.text.decoding import read_source
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Source
from gvdebug_tui.app.opening import Subject
from gvdebug_tui.app.scene import Scene, Scenery
from gvdebug_tui.app.threads import Background, Callback, Runner

if TYPE_CHECKING:
    from gvdebug_tui.app.screen import DebuggerScreen

T = TypeVar("T")


class Controller:
    """Owns the session. Only a job of the `runner` changes it, and the screen reads it only between jobs."""

    def __init__(self, screen: DebuggerScreen, subject: Subject, commands: Sequence[str]) -> None:
        self.subject = subject
        self.session = subject.session
        self.errors = subject.errors
        """Why the text on screen cannot be run. Any session is then that of the last text that could."""
        self.verdict: Verdict | None = None
        self.runner = Runner(self._post, screen.redraw)
        self.ways_back: list[Callback] = []
        """What undoes each jump to a cause, a node or an object, the latest last."""
        self._screen = screen
        self._commands = list(commands)
        self._scenery = Scenery()
        self._deriver = Background(self._post)
        self._checked: Program[Any] | None = None
        self._derived: tuple[View, int] | None = None
        self._travelled_to: int | None = None
        self._closed = False

    @property
    def busy(self) -> bool:
        """Whether anything on screen is still to change by itself."""
        unchecked = self._screen.scene is not None and self.verdict is None
        return self.runner.busy or self._deriver.busy or unchecked or self._lacks_proofs

    @property
    def _lacks_proofs(self) -> bool:
        """Whether the scene on screen was made before the verdict came."""
        return self._screen.scene is not None and self._screen.scene.view.verdict is not self.verdict

    def start(self) -> None:
        self._screen.show_source(self.subject.source)
        if self.session:
            self._screen.show(self._scenery.scene(self.session, None), moved=True)
            self._greet(self.session)

    def close(self) -> None:
        self._closed = True
        self.runner.shut_down(seconds=1)

    def _post(self, callback: Callback) -> None:
        """Make a call on the screen's thread, in line with the keys."""
        if not self._closed:
            self._screen.debugger.call_later(lambda: self._closed or callback())

    def _greet(self, session: Session) -> None:
        if session.script:
            self._screen.say("this is where the recording's maker stood; p plays their commands, and L lists them")
        elif session.source.warnings:
            self._screen.say("; ".join(session.source.warnings), "assumed")
        commands, self._commands = self._commands, []
        for command in commands:
            self.runner.in_turn(partial(self.execute, command))

    def attempt(self, label: str, work: Callable[[Session, Pulse], T], done: Callable[[T], object]) -> None:
        """Run a job on the session. An error that is the user's to mend becomes a notice."""
        session, screen = self.session, self._screen
        if not session or self.errors:
            screen.say("")
            return

        def job(pulse: Pulse) -> Callback:
            try:
                return partial(done, work(session, pulse))
            except Interrupted:
                return partial(screen.say, "interrupted", "assumed")
            except GvdebugError as error:
                return partial(screen.show_error, label, str(error))

        self.runner.run(label, job, lambda finish: finish())

    def execute(self, command: str, then: Callback | None = None) -> None:
        """`then` is called once the reply is on screen."""

        def work(session: Session, pulse: Pulse) -> tuple[Reply, Scene, bool]:
            up = session.up
            reply = session.execute(command, pulse)
            if reply.moved and reply.answer.breakpoint:
                self._scenery.stopped(reply.answer.breakpoint.number, reply.step)
            return reply, self._scene(session), reply.moved or session.up != up

        def done(outcome: tuple[Reply, Scene, bool]) -> None:
            reply, scene, moved = outcome
            self._screen.show_reply(reply, scene, moved)
            if then:
                then()

        self.attempt(command, work, done)

    def _scene(self, session: Session) -> Scene:
        return self._scenery.scene(session, self.verdict if session.program is self._checked else None)

    def travel(self, position: int) -> None:
        """Go to a position, leaving a way back to where a series of such jumps began."""
        screen = self._screen
        if not screen.scene:
            return
        tab, origin = screen.derivation.tab, screen.scene.view.position

        def stay_on_tab() -> None:
            screen.derivation.switch(tab)

        if origin != self._travelled_to:
            self.ways_back.append(partial(self.execute, f"goto {origin}", stay_on_tab))
        self._travelled_to = position
        self.execute(f"goto {position}", stay_on_tab)

    def come_back(self) -> None:
        self._travelled_to = None
        if self.ways_back:
            self.ways_back.pop()()
        else:
            self._screen.say("there is no jump to come back from")

    def forget_unless(self, program: Program[Any]) -> None:
        """Drop what was known of the program before, if a reload or a rewriting has put this one in its place."""
        if self._checked not in (None, program):
            self._checked = self.verdict = self._derived = None
            self._deriver = Background(self._post)
            self.ways_back.clear()

    def check(self, program: Program[Any]) -> None:
        """Have the static semantics judge the program, in the background, unless it has been asked."""
        if program is self._checked:
            return
        self._checked = program

        def judged(verdict: Verdict) -> None:
            if program is self._checked:
                self.verdict = verdict
                self._show_proofs()
                self._screen.redraw()

        def judge() -> Verdict:
            _ = program.verdict.lines
            return program.verdict

        # A thread for each program, since the solver may be at work on the last one for a long while yet.
        Background(self._post).run(judge, judged)

    def _show_proofs(self) -> None:
        if self._lacks_proofs and not self.runner.busy:
            self.attempt("check", lambda session, _: self._scene(session), partial(self._screen.show, moved=False))
            self._screen.redraw()

    def derive(self, view: View, line: int) -> None:
        """Fill the static tab for a line, in the background, unless that has been done."""
        verdict, previous = self.verdict, self._derived
        if verdict is None or previous == (view, line):
            return
        self._derived = view, line

        def work() -> Sequence[Node]:
            remarks = [diagnostic_row(each) for each in verdict.diagnostics if each.span.line == line]
            nothing = Node(f"Nothing is derived for line {line}. Put the cursor on a statement.", mark=Mark.DIM)
            return [*remarks, *view.static_derivation(line)] or [nothing]

        def done(nodes: Sequence[Node]) -> None:
            if view.program is self._checked:
                self._screen.derivation.show_static(nodes, same_line=previous is not None and previous[1] == line)
                self._screen.redraw()

        self._deriver.run(work, done)

    def poll(self) -> None:
        """Do what no key asked for. It is never queued behind a move, whose interruption would drop it."""
        self._show_proofs()
        watcher = self.subject.watcher
        if watcher and not self.runner.busy and watcher.saved():
            self.runner.run("reload", self._reload, lambda finish: finish())
            self._screen.redraw()

    def _reload(self, pulse: Pulse) -> Callback:
        from gvdebug.engine.reloading import reload

        subject, session = self.subject, self.session
        assert subject.watcher
        try:
            source = read_source(subject.watcher.path)
            if not session:
                session, messages = Session(subject.language, source, subject.options), []
            else:
                messages = reload(session, source, pulse) if source.text != session.source.text else []
        except Rejected as rejected:
            return partial(self._rejected, source, rejected.diagnostics)
        except GvdebugError as error:
            return partial(self._screen.say, f"not reloaded: {error}", "fails")
        return partial(self._reloaded, session, self._scene(session), messages)

    def _rejected(self, source: Source, errors: Sequence[Diagnostic]) -> None:
        self.errors = errors
        self._screen.show_source(source)

    def _reloaded(self, session: Session, scene: Scene, messages: list[str]) -> None:
        self.session, self.errors = session, ()
        self._screen.show_source(session.source)
        self._screen.show(scene, moved=True)
        self._screen.say("; ".join(["reloaded", *messages]))
        self._greet(session)


def diagnostic_row(diagnostic: Diagnostic) -> Node:
    mark = Mark.FAILS if diagnostic.severity == "error" else Mark.ASSUMED
    return Node(diagnostic.message, diagnostic.rule, mark, diagnostic.span, [Node(note) for note in diagnostic.notes])
