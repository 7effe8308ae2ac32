"""From a session to a recording."""

import os
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path, PureWindowsPath

from gvdebug.engine.breakpoints import Breakpoint, Watchpoint
from gvdebug.engine.session import Session
from gvdebug.files import write_atomically
from gvdebug.recording import format
from gvdebug.recording.format import Place, Recording, SavedBreakpoint, SavedCommand, SavedText
from gvdebug.recording.observations import observe, summarise
from gvdebug.version import __version__

_FEWEST_STATES = 2
# A digest takes time in the size of its state, so a large state gets fewer of them.
_ROWS_DIGESTED = 300_000
_LONGEST_VALUE = 200


def save_recording(session: Session, path: str | os.PathLike[str]) -> None:
    """Write the session to a file, atomically. Raises `InputError`; the session is never changed."""
    recording = _bare(session)._replace(
        verdict=summarise(session.original.verdict),
        states=[observe(session.timeline, step) for step in _steps_to_digest(session)],
    )
    write_atomically(path, format.to_text(recording))


def save_crash(session: Session) -> Path:
    """Save to a new temporary file, without asking anything more of a calculus that may be what broke."""
    descriptor, name = tempfile.mkstemp(prefix="gvdebug-crash-", suffix=".gvrec")
    os.close(descriptor)
    write_atomically(name, format.to_text(_bare(session)))
    return Path(name)


def _bare(session: Session) -> Recording:
    options = session.options
    return Recording(
        made_with=format.MadeWith(__version__, _z3_version()),
        language=session.language.name,
        name=PureWindowsPath(session.source.name).name,  # drops the folders, whichever slash divides them
        source=session.source.text,
        options=format.SavedOptions(options.max_steps, options.rewrite, options.monitor),
        step_limit=session.timeline.max_steps,
        position=Place(session.position, session.up),
        breakpoints=[_saved(point) for point in session.breakpoints],
        displays=[str(path) for path in session.displays],
        notes=[SavedText(note.step, note.text) for note in session.notes],
        marks=[SavedText(step, name) for name, step in session.marks.items()],
        commands=[
            SavedCommand(command, step, interrupted, value if len(value or "") <= _LONGEST_VALUE else None)
            for command, step, interrupted, value in session.log
        ],
        verdict=None,
        states=[],
    )


def _saved(point: Breakpoint) -> SavedBreakpoint:
    bound_at = Place(*point.bound_at) if isinstance(point, Watchpoint) and point.bound_at else None
    return SavedBreakpoint(point.number, point.command, point.enabled, bound_at)


def _steps_to_digest(session: Session) -> list[int]:
    """Where the user stands, some of where they have stood, and an even spread in between."""
    # The commands of an opened recording may have gone further than the run does now.
    end = session.timeline.forward(0, max([session.position, *(entry.step for entry in session.log)]))
    landings = sorted({0, session.position, *(min(entry.step, end) for entry in session.log)})
    furthest = session.timeline.state_at(landings[-1])
    size = session.program.depth(furthest) + len(session.program.objects(furthest))
    most = max(_FEWEST_STATES, min(format.MOST_STATES, _ROWS_DIGESTED // size))
    chosen = {session.position, *_spread(landings, most // 2)}
    return sorted(chosen.union(_spread(range(landings[-1] + 1), most - len(chosen))))


def _spread(steps: Sequence[int], most: int) -> list[int]:
    return [steps[-1 - index * (len(steps) - 1) // max(1, most - 1)] for index in range(most)]


def _z3_version() -> str | None:
    try:
        return metadata.version("z3-solver")
    except metadata.PackageNotFoundError:
        return None
