"""The commands that look at the present position, or annotate it."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING, Any

from gvdebug.engine.causes import Story, why_permission, why_value
from gvdebug.engine.commands.arguments import mark_name, number, times
from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.protocol import Frame
from gvdebug.engine.reply import Answer, Note, story_json
from gvdebug.engine.report import brief
from gvdebug.engine.timeline import Pulse
from gvdebug.errors import CommandError
from gvdebug.text.display import count, listed

if TYPE_CHECKING:
    from gvdebug.engine.session import Session

# A runaway recursion has 200,000 frames; `backtrace N` lists as many as the user wants.
_FRAMES_LISTED = 100


def print_(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    path = Path.parse(argument)
    slot = path.read(session.program, session.state, session.up)
    if isinstance(slot, Unreadable):
        return Answer((f"{path} cannot be read: {slot.reason}",), {"value": None, "message": slot.reason})
    value = session.program.show(session.state, slot.value)
    return Answer((f"{path} = {value}",), {"value": value})


def display(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    path = Path.parse(argument)
    if path not in session.displays:
        session.displays.append(path)
    return print_(session, argument, pulse)


def undisplay(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    path = Path.parse(argument) if argument else None
    if path and path not in session.displays:
        raise CommandError(f"`{path}` is not displayed")
    session.displays = [each for each in session.displays if path and each != path]
    return Answer()


def with_displays(session: Session, answer: Answer) -> Answer:
    values = {str(path): session.value(str(path)) for path in session.displays}
    lines = (f"{path} = {value}" if value else f"{path} cannot be read here" for path, value in values.items())
    return answer._replace(lines=(*answer.lines, *lines), data={**(answer.data or {}), "displays": values})


def backtrace(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    depth = session.program.depth(session.state)
    most = min(depth, number(argument, "a number of frames", least=1, default=_FRAMES_LISTED))
    frames = list(islice(session.program.frames(session.state), most))
    lines = [("> " if up == session.up else "  ") + _frame_line(up, frame) for up, frame in enumerate(frames)]
    lines += [f"  and {count(depth - most, 'frame')} more"] if depth > most else []
    data = [{"name": frame.name, "line": frame.span.line if frame.span else None} for frame in frames]
    return Answer(tuple(lines), {"frames": data, "depth": depth})


def up(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _select(session, session.up + times(argument))


def down(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _select(session, session.up - times(argument))


def why(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    path = Path.parse(argument, permission=True).of_a_cell() if argument else None
    story = _why_path(session, path, pulse) if path else session.why(pulse)
    story = story or Story("no check has failed here; `why PATH` explains a value", ())
    lines = [story.subject, *(f"  step {each.step:,}, line {each.line}: {each.message}" for each in story.nearest)]
    lines += [f"  and {story.more:,} more"] if story.more else []
    lines += [f"help: {story.help}"] if story.help else []
    return Answer(tuple(lines), {**story_json(story), "message": story.subject}, story)


def note(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    session.notes.append(Note(session.position, argument))
    return Answer((f"noted at step {session.position:,}",))


def mark(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    session.marks[mark_name(argument)] = session.position
    return Answer((f"marked step {session.position:,} as {argument}",))


def info(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    topic = next((name for name in TOPICS if name.startswith(argument)), None)
    if not topic:
        raise CommandError(f"`info` takes {listed(list(TOPICS), 'or')}")
    rows = TOPICS[topic](session)
    return Answer(tuple(line for line, _ in rows) or (f"no {topic}",), {topic: [data for _, data in rows]})


def _why_path(session: Session, path: Path, pulse: Pulse | None) -> Story:
    program, state = session.program, session.state
    slot, cell = path.read(program, state, session.up), path.cell(program, state, session.up)
    if isinstance(cell, Unreadable):
        return Story(f"{path} cannot be read: {cell.reason}", ())
    if path.permission or isinstance(slot, Unreadable):
        return why_permission(session.timeline, session.position, cell, pulse)
    return why_value(session.timeline, session.position, cell, f"{path} = {brief(program, state, slot.value)}", pulse)


def _frame_line(up: int, frame: Frame) -> str:
    return f"#{up} {frame.name}" + (f" at line {frame.span.line}" if frame.span else "")


def _selected_frame(session: Session) -> Frame:
    return next(islice(session.program.frames(session.state), session.up, None))


def _select(session: Session, up: int) -> Answer:
    session.up = max(0, min(up, session.program.depth(session.state) - 1))
    edge = "" if up == session.up else " (the outermost frame)" if up > 0 else " (the innermost frame)"
    return Answer((_frame_line(session.up, _selected_frame(session)) + edge,), {"frame": session.up})


_Rows = list[tuple[str, dict[str, Any]]]


def _breakpoints(session: Session) -> _Rows:
    return [
        (
            str(point) + ("" if point.enabled else ", disabled"),
            {"number": point.number, "command": point.command, "enabled": point.enabled},
        )
        for point in session.breakpoints
    ]


def _locals(session: Session) -> _Rows:
    slots = (slot for slot in _selected_frame(session).slots() if not slot.hidden)
    values = ((slot.name, brief(session.program, session.state, slot.value)) for slot in slots)
    return [(f"{name} = {value}", {"name": name, "value": value}) for name, value in values]


def _notes(session: Session) -> _Rows:
    return [(f"step {each.step:,}: {each.text}", each._asdict()) for each in session.notes]


def _marks(session: Session) -> _Rows:
    return [(f"{name} at step {step:,}", {"name": name, "step": step}) for name, step in session.marks.items()]


def _choices(session: Session) -> _Rows:
    return [
        (
            f"{k}. line {choice.span.line}: {choice.text}" + (" (applied)" if k == session.options.rewrite else ""),
            {"number": k, "line": choice.span.line, "text": choice.text},
        )
        for k, choice in enumerate(session.original.choices, 1)
    ]


def _recording(session: Session) -> _Rows:
    entries = enumerate(session.script or session.log, 1)
    return [
        (f"{k}. {each}, at step {each.step:,}", {"command": each.command, "step": each.step}) for k, each in entries
    ]


TOPICS: dict[str, Callable[[Session], _Rows]] = {
    "breakpoints": _breakpoints,
    "locals": _locals,
    "notes": _notes,
    "marks": _marks,
    "choices": _choices,
    "recording": _recording,
}
