"""One program being debugged. Keys, the prompt, scripts, recordings and editors all send it the same commands."""

from __future__ import annotations

from typing import Any, NamedTuple

from gvdebug.collector import collector_paused
from gvdebug.engine import commands
from gvdebug.engine.breakpoints import Breakpoints
from gvdebug.engine.causes import Story, why_failure
from gvdebug.engine.endings import Failure, Limit, Status
from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.protocol import Language, Program
from gvdebug.engine.reply import Answer, Entry, Note, Reply
from gvdebug.engine.timeline import Pulse, Timeline
from gvdebug.errors import CommandError, InputError, Interrupted
from gvdebug.limits import DEFAULT_MAX_STEPS, make_room_for_recursion
from gvdebug.text.display import count
from gvdebug.text.source import Source, Span


class Options(NamedTuple):
    max_steps: int = DEFAULT_MAX_STEPS
    rewrite: int | None = None
    """The number of the rewriting to run under, counted from 1."""
    monitor: bool = False
    """Whether to check the calculus's invariant on every state."""


def load_program(language: Language, source: Source) -> Program[Any]:
    """Raises `Rejected`."""
    make_room_for_recursion()
    with collector_paused():
        return language.load(source)


class Session:
    """A run, a position in it, and what the user has set up. Change it through `execute` alone, one call at a time.

    Raises `Rejected` for a program with no meaning, and `InputError` for options that do not fit it.
    """

    def __init__(self, language: Language, source: Source, options: Options | None = None) -> None:
        self.language = language
        self.script: tuple[Entry, ...] = ()
        """The commands of the recording that was opened, for `play`."""
        self.played = 0
        """How many of them have been played."""
        self.restart(load_program(language, source), options or Options())

    def restart(self, original: Program[Any], options: Options) -> None:
        """Begin a new run and a new recording, with nothing set up."""
        choices = len(original.choices)
        if options.rewrite is not None and not 1 <= options.rewrite <= choices:
            raise InputError(f"there is no rewriting {options.rewrite}: the program offers {count(choices, 'choice')}")
        if options.monitor and type(original).check_invariant is Program.check_invariant:
            raise InputError(f"the language `{self.language.name}` has no invariant to monitor")
        self.original = original
        """The program as it is written, under no rewriting."""
        self.program = original.rewritten(options.rewrite) if options.rewrite else original
        self.options = options
        self.timeline = Timeline(self.program, options.max_steps, options.monitor)
        self.breakpoints = Breakpoints()
        self.displays: list[Path] = []
        self.notes: list[Note] = []
        self.marks: dict[str, int] = {}
        self.log: list[Entry] = []
        self.script, self.played = (), 0
        self.land(0)

    def land(self, position: int) -> None:
        """Stand at a position, in its innermost frame. This is for commands; it is not recorded."""
        self.state: Any = self.timeline.state_at(position)
        self.position = position
        self.status: Status = self.timeline.status(position)
        self.up = 0
        """How many calls out from the innermost frame the selected one is."""

    @property
    def source(self) -> Source:
        return self.program.source

    @property
    def failure(self) -> Failure | None:
        """The check that failed, if the session stands at it or past it."""
        failure = self.timeline.failure
        return failure if failure and failure.step <= self.position and self.status != "limit" else None

    @property
    def limit(self) -> Limit | None:
        return self.timeline.limit_at(self.position) if self.status == "limit" else None

    @property
    def span(self) -> Span | None:
        """The term of the step about to be taken, or the place of its failure; `None` at the end."""
        failure = self.failure
        return failure.span if failure and failure.step == self.position else self.program.span(self.state)

    @property
    def rule(self) -> str | None:
        failure = self.failure
        if failure and failure.step == self.position:
            return failure.rule
        return self.program.rule(self.state) if self.span else None

    def value(self, path: str) -> str | None:
        """What a path prints as in the selected frame, or `None` if it cannot be read."""
        slot = Path.parse(path).read(self.program, self.state, self.up)
        return None if isinstance(slot, Unreadable) else self.program.show(self.state, slot.value)

    def why(self, pulse: Pulse | None = None) -> Story | None:
        """The causes of `failure`. Raises `Interrupted` if the pulse says so."""
        failure = self.failure
        return why_failure(self.timeline, failure, pulse) if failure else None

    def execute(self, text: str, pulse: Pulse | None = None) -> Reply:
        """Carry out one command of `docs/commands.md`, or raise `CommandError` and change nothing.

        `pulse` is called with the position reached every few milliseconds, and interrupts by returning `False`.
        """
        text = text.strip()
        if "\n" in text:
            raise CommandError("a command is one line")
        command, argument = commands.find(text)
        timeline, before = self.timeline, (self.position, self.up)
        try:
            answer = command.run(self, argument, pulse)
        except Interrupted as interrupted:
            if command.moves and self.timeline is timeline:
                self.land(interrupted.position)
            answer = Answer(("interrupted",), {"interrupted": True}, interrupted=True)
        if command.recorded:
            value = (answer.data["value"] or "") if answer.data and "value" in answer.data else None
            self.log.append(Entry(text, self.position, answer.interrupted, value))
        elif self.timeline is timeline and (self.position, self.up) != before:
            self.log.append(Entry(f"goto {self.position}", self.position))
        if command.moves and self.displays:
            answer = commands.with_displays(self, answer)
        return self.reply(text, answer, command.moves)

    def reply(self, command: str, answer: Answer, moved: bool = False) -> Reply:
        span = self.span
        return Reply(command, self.position, span.line if span else None, self.rule, self.status, moved, answer)
