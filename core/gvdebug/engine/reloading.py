"""Starting a session again, on an edited source or under a rewriting, with what the user had set up."""

from collections.abc import Callable
from difflib import SequenceMatcher
from typing import Any

from gvdebug.engine.protocol import Program
from gvdebug.engine.session import Options, Session, load_program
from gvdebug.engine.timeline import Interrupted, Pulse, Timeline
from gvdebug.errors import CommandError
from gvdebug.text.source import Source


def reload(session: Session, source: Source, pulse: Pulse | None = None) -> list[str]:
    """Move the session to a new text of its program, and return what to tell the user.

    The same place is the same visit to the same line. Raises `Rejected`, and then the session is untouched.
    """
    program = load_program(session.language, source)
    follow = _line_map(session.source, source)
    old, position, span = session.timeline, session.position, session.span
    rewrite = session.options.rewrite if (session.options.rewrite or 0) <= len(program.choices) else None
    messages = restart(session, program, session.options._replace(max_steps=old.max_steps, rewrite=rewrite), follow)
    try:
        if span is None:
            target = session.timeline.forward(0, pulse=pulse, at_failure=True)
        else:
            line, kept = follow(span.line)
            visit = _visits_before(old, position, span.line, pulse)
            found = _find_visit(session.timeline, line, visit, pulse) if position else 0
            target = session.timeline.forward(0, position, pulse=pulse, at_failure=True) if found is None else found
            if position and (found is None or not kept):
                messages.insert(0, f"the run no longer comes to what was line {span.line}")
    except Interrupted:
        return ["interrupted, so the run is at its start", *messages]
    if target != session.position:
        session.execute(f"goto {target}")
    return messages


def restart(
    session: Session,
    program: Program[Any],
    options: Options,
    follow: Callable[[int], tuple[int, bool]] = lambda line: (line, True),
) -> list[str]:
    """Everything is carried over by giving its command again, so that the new recording is whole."""
    points, displays, notes, marks = list(session.breakpoints), session.displays, session.notes, session.marks
    session.restart(program, options)
    messages = []
    annotations = [(each.step, f"note {each.text}") for each in notes] + [(at, f"mark {n}") for n, at in marks.items()]
    for step, command in annotations:
        session.execute(f"goto {step}")
        session.execute(command)
    if annotations:
        session.execute("goto 0")
        messages.append("notes and marks keep their step numbers")
    for point in points:
        command = point.command.replace(point.target, str(follow(point.line)[0]), 1) if point.line else point.command
        try:
            again = session.execute(command).answer.breakpoint
        except CommandError as error:
            messages.append(f"{point} is gone: {error}")
            continue
        if again and again.line != point.line:
            messages.append(f"{point} moved to line {again.line}")
        if again and not point.enabled:
            session.execute(f"disable {again.number}")
    for path in displays:
        session.execute(f"display {path}")
    return messages


def _line_map(old: Source, new: Source) -> Callable[[int], tuple[int, bool]]:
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


def _visits_before(timeline: Timeline, position: int, line: int, pulse: Pulse | None) -> int:
    visits = 0

    def count(_: int, before: Any, __: Any) -> bool:
        nonlocal visits
        span = timeline.program.span(before)
        visits += span is not None and span.line == line
        return False

    timeline.forward(0, position, test=count, pulse=pulse)
    return visits


def _find_visit(timeline: Timeline, line: int, earlier: int, pulse: Pulse | None) -> int | None:
    """The position of the step on a line that has `earlier` such steps before it, or else of the last one."""
    last = None

    def meet(position: int, before: Any, _: Any) -> bool:
        nonlocal earlier, last
        span = timeline.program.span(before)
        if span is not None and span.line == line:
            earlier, last = earlier - 1, position
        return earlier < 0

    end = timeline.forward(0, test=meet, pulse=pulse, at_failure=True)
    if earlier >= 0 and timeline.failure and timeline.failure.span.line == line:
        return end
    return last
