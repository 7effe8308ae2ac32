"""The commands that change the position."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gvdebug.engine.breakpoints import line_with_steps
from gvdebug.engine.commands.arguments import number, times
from gvdebug.engine.reply import Answer
from gvdebug.engine.search import Hit, Search
from gvdebug.engine.timeline import Pulse
from gvdebug.errors import CommandError, InputError, Interrupted
from gvdebug.text.display import count, suggestion

if TYPE_CHECKING:
    from gvdebug.engine.session import Session


def step(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session).forward(session.position + times(argument), pulse))


def reverse_step(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session).backward(max(0, session.position - times(argument)), pulse))


def next_(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _over_calls(session, times(argument), pulse, forwards=True)


def reverse_next(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _over_calls(session, times(argument), pulse, forwards=False)


def finish(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session, depth=_selected_depth(session)).forward(None, pulse))


def reverse_finish(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session, depth=_selected_depth(session)).backward(0, pulse))


def continue_(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session).forward(None, pulse))


def reverse_continue(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session).backward(0, pulse))


def until(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session, line=line_with_steps(argument, session.program)).forward(None, pulse))


def reverse_until(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _arrive(session, _search(session, line=line_with_steps(argument, session.program)).backward(0, pulse))


def goto(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    timeline = session.timeline
    if argument == "end":
        session.land(timeline.end(pulse))
        return Answer()
    if argument in session.marks:
        target = session.marks[argument]
    elif argument == "start":
        target = 0
    elif argument.isidentifier():
        raise CommandError(f"there is no mark `{argument}`{suggestion(argument, [*session.marks, 'end', 'start'])}")
    else:
        target = number(argument, "a position, `end` or a mark")
    session.land(timeline.forward(0, target, pulse=pulse))
    return Answer(() if session.position == target else (f"the run has only {count(session.position, 'step')}",))


def play(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    """After the last command of the recording comes its first again."""
    following = session.played % len(session.script) + 1 if session.script else 1
    return _play(session, number(argument, "the number of a command", default=following), pulse)


def reverse_play(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _play(session, max(0, session.played - 1), pulse)


def rewrite(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    from gvdebug.engine.comparison import compare
    from gvdebug.engine.reloading import restart

    choice = None if argument == "none" else number(argument, "the number of a choice, or `none`") or None
    if not (choice or session.options.rewrite):
        raise CommandError("no rewriting is applied")
    try:
        messages = restart(session, session.original, choice, pulse)
    except InputError as error:
        raise CommandError(str(error)) from None
    if choice is None:
        return Answer(("restarted with no rewriting", *messages))
    comparison = compare(session.original, session.timeline, pulse)
    session.execute(f"goto {comparison.departure or 0}")
    return Answer((f"restarted under choice {choice}", *comparison.lines, *messages), comparison.data)


def set_(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    name, _, value = argument.partition(" ")
    if name != "max-steps":
        raise CommandError(f"there is no setting `{name}`; there is `max-steps`")
    least = max([session.timeline.visited, *(entry.step for entry in session.log)])
    session.timeline.max_steps = number(value.strip(), f"a number of steps from {least:,} up", least=least)
    session.land(session.position)
    return Answer((f"the limit is now {count(session.timeline.max_steps, 'step')}",))


def _search(session: Session, line: int | None = None, depth: int = 0) -> Search:
    return Search(session.timeline, session.position, session.breakpoints, line, depth)


def _selected_depth(session: Session) -> int:
    return session.program.depth(session.state) - session.up


def _arrive(session: Session, hit: Hit) -> Answer:
    session.land(hit.position)
    if not hit.breakpoint:
        return Answer()
    said = f"{hit.breakpoint}: {hit.detail}" if hit.detail else str(hit.breakpoint)
    return Answer((said,), {"breakpoint": hit.breakpoint.number, "message": said}, breakpoint=hit.breakpoint)


def _over_calls(session: Session, repeats: int, pulse: Pulse | None, forwards: bool) -> Answer:
    while True:
        start, search = session.position, _search(session, depth=_selected_depth(session) + 1)
        answer = _arrive(session, search.forward(None, pulse) if forwards else search.backward(0, pulse))
        repeats -= 1
        if not repeats or answer.breakpoint or session.position == start or session.status != "paused":
            return answer
        if (hit := _search(session).here()).breakpoint:
            return _arrive(session, hit)
        if pulse and not pulse(session.position):
            raise Interrupted(session.position)


def _play(session: Session, index: int, pulse: Pulse | None) -> Answer:
    """Stand where the `index`-th command of the recording landed. Nothing of it is run again."""
    if not session.script:
        raise CommandError("there is nothing to play: this session was not opened from a recording with commands")
    if index > len(session.script):
        raise CommandError(f"the recording has {count(len(session.script), 'command')}")
    entry = session.script[index - 1] if index else None
    session.land(session.timeline.forward(0, entry.step if entry else 0, pulse=pulse))
    session.played = index
    said = f"{index} of {len(session.script)}: {entry}" if entry else "the start of the recording"
    return Answer((said,), {"played": index, "message": said})
