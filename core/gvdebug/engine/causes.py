"""Why a value is what it is, and why a permission is where it is.

Nothing is kept during a run. Each question replays the intervals before its position, the nearest first, under
an observer that hears only reads and writes, or only moves, and stops as soon as nothing is left to explain.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from gvdebug.engine.endings import Failure
from gvdebug.engine.observer import Move, Observer
from gvdebug.engine.outline import Lazy
from gvdebug.engine.report import FlowObserver, Report
from gvdebug.engine.timeline import Interval, Pulse, Timeline
from gvdebug.engine.values import Cell, Holder, holder_name
from gvdebug.text.source import FILE_START, Span

NEAREST = 20
"""How many causes a command line, a report or an editor lists."""


class Cause(NamedTuple):
    """The step at position `step` contributed. `kind` is its rule, or the kind of its move."""

    step: int
    span: Span
    message: str
    kind: str

    @property
    def line(self) -> int:
        return self.span.line


class Story(NamedTuple):
    """An answer to `why`. The causes come nearest first, and each is worded when it is asked for."""

    subject: str
    causes: Sequence[Cause]
    help: str = ""

    @property
    def nearest(self) -> Sequence[Cause]:
        return self.causes[:NEAREST]

    @property
    def more(self) -> int:
        return max(0, len(self.causes) - NEAREST)


def why_failure(timeline: Timeline, failure: Failure, pulse: Pulse | None = None) -> Story:
    stuck = failure.stuck
    if stuck.permission:
        story = why_permission(timeline, failure.step, stuck.permission, pulse)
        return story._replace(help=story.help or stuck.help)
    cells = stuck.cells
    if cells is None:
        state = timeline.state_at(failure.step)
        cells = Report(timeline.program, state).unspent_reads if timeline.program.span(state) else ()
    return Story(stuck.message, _value_causes(timeline, failure.step, cells, pulse), stuck.help)


def why_value(timeline: Timeline, position: int, cell: Cell, subject: str, pulse: Pulse | None = None) -> Story:
    return Story(subject, _value_causes(timeline, position, [cell], pulse))


def _value_causes(timeline: Timeline, position: int, cells: Iterable[Cell], pulse: Pulse | None) -> Sequence[Cause]:
    """The backward slice: the last writes of the cells, then of the cells that fed those, and so on."""
    wanted = set(cells)
    steps: list[int] = []
    tracer = _Writes()
    quiet = False
    for interval in timeline.backward(position, pulse) if wanted else ():
        # After an interval that had nothing to say, the next is first heard by an observer that keeps nothing.
        if quiet and not _Scout(wanted).finds_a_write(timeline, interval):
            continue
        timeline.replay(interval, tracer.end_step, tracer)
        step, listed, quiet = interval.stop, False, True
        fed: list[Cell] = []
        for write in reversed(tracer.log):
            if write is None:
                # All the writes of a step read the cells as they were before it.
                if fed:
                    wanted.update(fed)
                    fed.clear()
                step, listed = step - 1, False
            elif write[0] in wanted:
                wanted.remove(write[0])
                fed += write[1]
                quiet = False
                if write[2] and not listed:
                    listed = True
                    steps.append(step)
        wanted.update(fed)
        tracer.log.clear()
        if not wanted:
            break

    def cause(index: int) -> Cause:
        program, state = timeline.program, timeline.state_at(steps[index])
        sentence = Report(program, state).sentence()
        return Cause(steps[index], program.span(state) or FILE_START, sentence, program.rule(state))

    return Lazy(len(steps), cause)


class _Scout(Observer):
    def __init__(self, wanted: Collection[Cell]) -> None:
        self._wanted = wanted
        self._found = False

    def finds_a_write(self, timeline: Timeline, interval: Interval) -> bool:
        timeline.replay(interval, None, self)
        return self._found

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        if (owner, name) in self._wanted:
            self._found = True

    def carry(self, owner: Hashable, name: Hashable, fed_by: Sequence[Cell] | None = None) -> None:
        if (owner, name) in self._wanted:
            self._found = True


class _Writes(FlowObserver):
    """Logs (cell, the cells that fed it, whether to list the step), and `None` after each step."""

    def __init__(self) -> None:
        super().__init__()
        self.log: list[tuple[Cell, Sequence[Cell], bool] | None] = []

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        if fed_by is None:
            fed_by, self._reads = self._reads, []
        self.log.append(((owner, name), fed_by, True))

    def carry(self, owner: Hashable, name: Hashable, fed_by: Sequence[Cell] | None = None) -> None:
        if fed_by is None:
            fed_by, self._reads = self._reads, []
        self.log.append(((owner, name), fed_by, False))

    def end_step(self, position: int, before: Any, after: Any) -> bool:
        self.log.append(None)
        if self._reads:
            self._reads = []
        return False


def why_permission(timeline: Timeline, position: int, cell: Cell, pulse: Pulse | None = None) -> Story:
    """The hands that a permission went through, less the round trips that brought it back where it was."""
    program = timeline.program
    label = program.label(timeline.state_at(position), cell)
    moves = _without_round_trips(_lineage(timeline, position, cell, pulse))
    if not moves:
        return Story(f"no step has moved the permission for {label}", ())

    def cause(index: int) -> Cause:
        step, move = moves[index]
        source, target = holder_name(move.source), holder_name(move.target)
        hands = f"it stayed with {source}" if move.source == move.target else f"from {source} to {target}"
        message = f"the permission for {label} was {move.kind} ({hands if move.source else f'to {target}'})"
        return Cause(step, program.span(timeline.state_at(step)) or FILE_START, message, move.kind)

    last = moves[0][1]
    subject = f"{holder_name(last.target)} holds the permission for {label} now"
    return Story(subject, Lazy(len(moves), cause), last.help(cell) if last.help else "")


def _lineage(timeline: Timeline, position: int, cell: Cell, pulse: Pulse | None) -> list[tuple[int, Move]]:
    """The moves that brought the permission to its holder, the nearest first, back to where it was made."""
    lineage: list[tuple[int, Move]] = []
    listener = _Moves(cell)
    for interval in timeline.backward(position, pulse):
        listener.position = interval.start
        timeline.replay(interval, listener.end_step, listener)
        for step, move in reversed(listener.log):
            if move.source == move.target:
                if not lineage and _frame_is_open(timeline, step, position):
                    lineage.append((step, move))
            elif not lineage or lineage[-1][1].source == move.target:
                lineage.append((step, move))
                if move.source is None:
                    return lineage
        listener.log.clear()
    return lineage


def _frame_is_open(timeline: Timeline, call: int, position: int) -> bool:
    depth = timeline.program.depth(timeline.state_at(call + 1))
    return depth <= timeline.program.depth(timeline.state_at(position)) and (
        timeline.previous_shallower(position, depth) == call
    )


def _without_round_trips(lineage: list[tuple[int, Move]]) -> list[tuple[int, Move]]:
    kept: list[tuple[int, Move]] = []
    arrivals: dict[Holder | None, int] = {}
    for step, move in reversed(lineage[1:]):
        if move.target in arrivals:
            while len(kept) > arrivals[move.target]:
                del arrivals[kept.pop()[1].target]
        else:
            kept.append((step, move))
            arrivals[move.target] = len(kept)
    return lineage[:1] + kept[::-1]


class _Moves(Observer):
    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self.position = 0
        self.log: list[tuple[int, Move]] = []

    def follows(self, cell: Cell) -> bool:
        return cell == self._cell

    def move(
        self,
        kind: str,
        cells: Collection[Cell],
        source: Holder | None,
        target: Holder | None,
        gradual: bool = False,
        help: Callable[[Cell], str] | None = None,
    ) -> None:
        if self._cell in cells:
            self.log.append((self.position, Move(kind, (), source, target, gradual, help)))

    def end_step(self, position: int, before: Any, after: Any) -> bool:
        self.position = position + 1
        return False
