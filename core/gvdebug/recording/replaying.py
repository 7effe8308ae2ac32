"""From a recording to a session: standing where its maker stood, or doing again all that they did."""

from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import NamedTuple

from gvdebug.engine import commands
from gvdebug.engine.breakpoints import Watchpoint, parse_breakpoint, parse_watchpoint
from gvdebug.engine.commands.arguments import mark_name
from gvdebug.engine.paths import Path
from gvdebug.engine.registry import language_named
from gvdebug.engine.reply import Entry, Note
from gvdebug.engine.session import Options, Session
from gvdebug.engine.timeline import Pulse
from gvdebug.errors import CommandError, InputError, Interrupted, Rejected
from gvdebug.recording.format import Recording, SavedBreakpoint, SavedCommand, SavedState, SavedVerdict
from gvdebug.recording.observations import observe, summarise
from gvdebug.text.decoding import from_text
from gvdebug.text.display import count, shorten
from gvdebug.text.source import Source


class Outcome(NamedTuple):
    """With no `difference`, `step` is where the maker stood; with one, where it shows."""

    step: int
    difference: str | None = None


def source_of(recording: Recording) -> Source:
    name = PureWindowsPath(" ".join(recording.name.split())).name
    return from_text(shorten(name, 120), recording.source)


def _fresh_session(recording: Recording, max_steps: int) -> Session:
    """The recording's program at its start, under the reader's limit. Raises `InputError` or `Rejected`."""
    places = [recording.position, *(point.bound_at for point in recording.breakpoints if point.bound_at)]
    records = (places, recording.commands, recording.notes, recording.marks, recording.states)
    furthest = max(record.step for each in records for record in each)
    if furthest > max_steps:
        raise InputError(f"the recording goes to step {furthest:,}, past the limit of {max_steps:,}; raise --max-steps")
    saved = recording.options
    options = Options(max_steps=min(saved.max_steps, max_steps), rewrite=saved.rewrite, monitor=saved.monitor)
    return Session(language_named(recording.language), source_of(recording), options)


def restore(recording: Recording, max_steps: int, pulse: Pulse | None = None) -> Session:
    """The session as it was saved. No command of the recording is run. Raises `Interrupted` if the pulse says so."""
    session = _fresh_session(recording, max_steps)
    timeline = session.timeline
    timeline.max_steps = min(recording.step_limit, max_steps)
    try:
        for saved in recording.breakpoints:
            _restore_breakpoint(session, saved, pulse)
        session.displays = [Path.parse(text) for text in recording.displays]
        session.notes = [Note(step, " ".join(text.split("\n")).strip() or "…") for step, text in recording.notes]
        session.marks = {mark_name(text): step for step, text in recording.marks}
    except CommandError as error:
        raise InputError(f"malformed recording: {error}") from None
    session.land(timeline.forward(0, recording.position.step, pulse=pulse))
    session.up = min(recording.position.frame, session.program.depth(session.state) - 1)
    session.script = tuple(Entry(*each) for each in recording.commands)
    session.played = len(session.script)
    session.log = list(session.script)
    if session.position != recording.position.step:
        session.execute(f"note the recording stood at step {recording.position.step:,}, but the run now ends here")
    # Numbers go on from the maker's, so that the longer recording replays too.
    made = sum(_sets_breakpoint(each.command) for each in recording.commands)
    session.breakpoints.last_number = max(made, session.breakpoints.last_number)
    return session


def replay(recording: Recording, max_steps: int, pulse: Pulse | None = None) -> Outcome:
    """Run the recording's commands on a new session and compare all that it says. Raises `InputError`."""
    try:
        session = _fresh_session(recording, max_steps)
    except Rejected as rejected:
        return Outcome(0, f"the program is now rejected: {rejected}")
    in_commands = next(_differences_in_commands(session, recording, max_steps, pulse), None)
    session.timeline.max_steps = min(recording.step_limit, max_steps)
    states = (_difference_in_state(session, state, pulse) for state in sorted(recording.states, key=lambda s: s.step))
    differences = [each for each in (in_commands, next(filter(None, states), None)) if each]
    if differences:
        return min(differences, key=lambda each: each.step)
    if recording.verdict and (difference := _difference_in_verdict(recording.verdict, session)):
        return Outcome(0, difference)
    return Outcome(recording.position.step)


def _restore_breakpoint(session: Session, saved: SavedBreakpoint, pulse: Pulse | None) -> None:
    verb, _, argument = saved.command.partition(" ")
    if verb not in ("break", "watch"):
        raise CommandError(f"`{shorten(saved.command, 40)}` sets no breakpoint")
    point = parse_watchpoint(argument) if verb == "watch" else parse_breakpoint(argument, session.program)
    point.number, point.enabled = saved.number, saved.enabled
    if isinstance(point, Watchpoint) and saved.bound_at:
        timeline = session.timeline
        step = timeline.forward(0, saved.bound_at.step, pulse=pulse)
        point.bind(timeline, step, min(saved.bound_at.frame, session.program.depth(timeline.state_at(step)) - 1))
    session.breakpoints.add(point)


def _sets_breakpoint(text: str) -> bool:
    try:
        return commands.find(text)[0].name in ("break", "watch")
    except CommandError:
        return False


def _differences_in_commands(
    session: Session, recording: Recording, max_steps: int, pulse: Pulse | None
) -> Iterator[Outcome]:
    for number, saved in enumerate(recording.commands, 1):
        name = f"command {number} (`{shorten(saved.command, 60)}`)"
        try:
            value = _run_again(session, saved, pulse)
        except CommandError as error:
            yield Outcome(session.position, f"{name} is now refused: {error}")
            return
        session.timeline.max_steps = min(session.timeline.max_steps, max_steps)
        if session.position != saved.step:
            where = f"{name} landed at step {saved.step:,}, and now lands at step {session.position:,}"
            yield Outcome(min(saved.step, session.position), where)
        elif saved.value is not None and value != saved.value:
            now = shorten(value or "nothing", 200)
            yield Outcome(saved.step, f"{name} gave {saved.value or 'nothing'}, and now gives {now}")
    if session.position != recording.position.step:
        where = f"the maker stood at step {recording.position.step:,}, but the commands end at {session.position:,}"
        yield Outcome(min(session.position, recording.position.step), where)


def _run_again(session: Session, saved: SavedCommand, pulse: Pulse | None) -> str | None:
    """An interrupted move met no breakpoint, so as many single steps do the same, to pending watchpoints too."""
    command, text = commands.find(saved.command)[0], saved.command
    if not command.recorded:
        raise CommandError("no recording holds it")
    if saved.interrupted and not command.moves:
        return None
    if saved.interrupted:
        distance = saved.step - session.position
        text = f"step {distance}" if distance > 0 else f"reverse-step {-distance}"
        if command.name == "goto" or not distance:
            text = f"goto {saved.step}"
    if session.execute(text, pulse).answer.interrupted:
        raise Interrupted(session.position)
    return session.log[-1].value


def _difference_in_state(session: Session, saved: SavedState, pulse: Pulse | None) -> Outcome | None:
    reached = session.timeline.forward(0, saved.step, pulse=pulse)
    if reached < saved.step:
        return Outcome(reached, f"the run went on to step {saved.step:,}, and now ends after {count(reached, 'step')}")
    now = observe(session.timeline, saved.step)
    if now == saved:
        return None
    if now._replace(digest=saved.digest) == saved:
        return Outcome(saved.step, "the variables, the heap or the permissions differ from those recorded")
    return Outcome(saved.step, f"the run was {_describe(saved)}, and is now {_describe(now)}")


def _describe(state: SavedState) -> str:
    place = f" at line {state.line} before {state.rule}" if state.line else ""
    return state.status + place + (f" (premise `{state.premise}`)" if state.premise else "")


def _difference_in_verdict(saved: SavedVerdict, session: Session) -> str | None:
    """Goals are compared by line alone, since their wording may improve."""
    now = summarise(session.original.verdict)
    if now.outcome != saved.outcome:
        return f"`check` answered {saved.outcome}, and now answers {now.outcome}"
    kinds = (("an error", saved.errors, now.errors), ("a run-time check", saved.runtime_checks, now.runtime_checks))
    for noun, before, after in kinds:
        was, are = {each.line for each in before}, {each.line for each in after}
        if was != are:
            line = min(was ^ are)
            return f"`check` {'now reports' if line in are else 'no longer reports'} {noun} on line {line}"
    return None
