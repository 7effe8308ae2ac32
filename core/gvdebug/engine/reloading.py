"""Starting a session again, on an edited source or under a rewriting, with what the user had set up."""

from collections.abc import Callable
from difflib import SequenceMatcher
from functools import cache
from typing import Any

from gvdebug.engine.breakpoints import Breakpoint, Watchpoint
from gvdebug.engine.protocol import Program
from gvdebug.engine.session import Options, Session, load_program
from gvdebug.engine.timeline import Pulse, Timeline
from gvdebug.errors import CommandError, Interrupted
from gvdebug.text.source import Source

_LineMap = Callable[[int], tuple[int, bool]]


def reload(session: Session, source: Source, pulse: Pulse | None = None) -> list[str]:
    """Move the session to a new text of its program, and return what to tell the user.

    Raises `Rejected`, and then the session is untouched.
    """
    program = load_program(session.language, source)
    rewrite = session.options.rewrite if (session.options.rewrite or 0) <= len(program.choices) else None
    return restart(session, program, rewrite, pulse)


def restart(session: Session, program: Program[Any], rewrite: int | None, pulse: Pulse | None) -> list[str]:
    """Everything is carried over by giving its command again at the same place, so the new recording is whole."""
    old, position, span = session.timeline, session.position, session.span
    points, displays, notes, marks = list(session.breakpoints), session.displays, session.notes, session.marks
    follow = _line_map(session.source, program.source)
    session.restart(program, Options(max_steps=old.max_steps, rewrite=rewrite, monitor=session.options.monitor))
    messages: list[str] = []

    @cache
    def place(step: int) -> int | None:
        try:
            return _same_place(old, step, session.timeline, follow, pulse)
        except Interrupted:
            return None

    def go(step: int) -> None:
        target = place(step)
        if target is None:
            target = min(step, session.timeline.visited)
        if target != session.position or session.up:
            session.execute(f"goto {target}")

    for note in notes:
        go(note.step)
        session.execute(f"note {note.text}")
    for name, step in marks.items():
        go(step)
        session.execute(f"mark {name}")
    for point in points:
        if isinstance(point, Watchpoint):
            step, up = point.bound_at or (position, 0)
            go(step)
            if up:
                session.execute(f"up {up}")
        messages += _set_again(session, point, follow)
    go(position)
    for path in displays:
        session.execute(f"display {path}")
    if span and position and (place(position) is None or not follow(span.line)[1]):
        messages.insert(0, f"the run no longer comes to what was line {span.line}")
    return messages


def _set_again(session: Session, point: Breakpoint, follow: _LineMap) -> list[str]:
    command = point.command.replace(point.target, str(follow(point.line)[0]), 1) if point.line else point.command
    try:
        again = session.execute(command).answer.breakpoint
    except CommandError as error:
        return [f"{point} is gone: {error}"]
    assert again
    if not point.enabled:
        session.execute(f"disable {again.number}")
    if str(again) == str(point):
        return []
    only_moved = again.line != point.line and again.number == point.number
    return [f"{point} moved to line {again.line}" if only_moved else f"{point} is now {again}"]


def _line_map(old: Source, new: Source) -> _LineMap:
    """Where each old line is now, and whether it is still there, perhaps edited."""
    before, after = ([line.strip() for line in each.lines] for each in (old, new))
    # The matcher is quadratic on lines that repeat, so it gets only what lies between the common ends.
    shorter = min(len(before), len(after))
    head = next((k for k in range(shorter) if before[k] != after[k]), shorter)
    tail = next((k for k in range(shorter - head) if before[-1 - k] != after[-1 - k]), shorter - head)
    edits = SequenceMatcher(None, before[head : len(before) - tail], after[head : len(after) - tail]).get_opcodes()

    def follow(line: int) -> tuple[int, bool]:
        index = line - 1 - head
        if index < 0:
            return line, True
        for _, start, end, new_start, new_end in edits:
            if start <= index < end:
                moved = new_start + index - start
                return head + min(moved, new_end) + 1, moved < new_end
        return line + len(after) - len(before), True

    return follow


def _same_place(old: Timeline, position: int, new: Timeline, follow: _LineMap, pulse: Pulse | None) -> int | None:
    """The same visit to the same line, or else the last visit to it; `None` if the new run never comes there."""
    if position == 0:
        return 0
    position = old.forward(0, position, pulse=pulse)
    span = old.program.span(old.state_at(position))
    past_failure = bool(old.failure and old.failure.step < position)
    if span is None:
        return new.forward(0, pulse=pulse) if past_failure else new.end(pulse)
    earlier, found = 0, None
    line = follow(span.line)[0]

    def count(_: int, before: Any, __: Any) -> bool:
        nonlocal earlier
        earlier += _stands_on(old, before, span.line)
        return False

    def find(at: int, before: Any, _: Any) -> bool:
        nonlocal earlier, found
        if _stands_on(new, before, line):
            earlier, found = earlier - 1, at
        return earlier < 0

    old.forward(0, position, test=count, pulse=pulse)
    end = new.forward(0, test=find, pulse=pulse, at_failure=not past_failure)
    if earlier >= 0:
        find(end, new.state_at(end), None)  # a step that cannot be taken is a visit too
    return found


def _stands_on(timeline: Timeline, state: Any, line: int) -> bool:
    span = timeline.program.span(state)
    return span is not None and span.line == line
