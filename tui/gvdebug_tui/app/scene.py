"""All that the screen shows of a session, made in the thread that moved it and then left unchanged."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from time import thread_time
from typing import NamedTuple

from gvdebug.engine.search import Search
from gvdebug.engine.session import Session
from gvdebug.engine.timeline import Pulse, Timeline
from gvdebug.engine.verdict import Verdict
from gvdebug.engine.view import View
from gvdebug.errors import Interrupted

# How far the run is taken unasked, so that the timeline of a small program is whole from the start.
_SCOUTED_STEPS = 5000
_SCOUTING_SECONDS = 0.03


class Scene(NamedTuple):
    view: View
    extent: int
    """The furthest position known."""
    ended: bool
    """Whether the run has no position after `extent`."""
    failure: int | None
    breakpoints: Mapping[int, bool]
    """The lines that have one, and whether it is enabled."""
    stops: Collection[int]
    """Positions at which a breakpoint or a watchpoint is known to stop."""
    annotated: Collection[int]


class Scenery:
    """Makes scenes, and remembers between them where the breakpoints stop."""

    def __init__(self) -> None:
        self._timeline: Timeline | None = None
        self._stops: dict[int, set[int]] = {}

    def stopped(self, breakpoint: int, position: int) -> None:
        self._stops.setdefault(breakpoint, set()).add(position)

    def scene(self, session: Session, verdict: Verdict | None) -> Scene:
        timeline, points = session.timeline, list(session.breakpoints)
        if timeline is not self._timeline:
            self._timeline, self._stops = timeline, {}
            with suppress(Interrupted):
                timeline.forward(0, _SCOUTED_STEPS, pulse=_briefly())
        for point in points:
            # Searching would bind a pending watchpoint, so those show only where they have stopped.
            if point.enabled and point.kind != "watch" and point.number not in self._stops:
                stops, position, pulse = self._stops.setdefault(point.number, set()), 0, _briefly()
                with suppress(Interrupted):
                    while pulse(position):
                        hit = Search(timeline, position, [point]).forward(_SCOUTED_STEPS, pulse)
                        if not hit.breakpoint:
                            break
                        stops.add(position := hit.position)
        view = View(session, verdict)
        view.prepare()
        return Scene(
            view,
            timeline.visited,
            timeline.length is not None,
            timeline.failure.step if timeline.failure else None,
            {point.line: point.enabled for point in sorted(points, key=lambda each: each.enabled) if point.line},
            [position for point in points if point.enabled for position in self._stops.get(point.number, ())],
            [*(note.step for note in session.notes), *session.marks.values()],
        )


def _briefly() -> Pulse:
    deadline = thread_time() + _SCOUTING_SECONDS
    return lambda _: thread_time() < deadline
