"""The one owner of time: any position of a run, and searches through it in both directions.

A state is kept after each `INTERVAL_SECONDS` of work, and any other is reached by replaying from the one
before. So a seek within the visited run costs one interval, a search costs one replay of what it passes in
either direction, and memory is what the kept states do not share, up to the budget in `checkpoints`.
"""

import sys
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any, NamedTuple, TypeAlias

from gvdebug.collector import collector_paused
from gvdebug.engine.checkpoints import INTERVAL_SECONDS, Checkpoint, Checkpoints
from gvdebug.engine.endings import Failure, Limit, Status
from gvdebug.engine.observer import Observer
from gvdebug.engine.protocol import Program
from gvdebug.engine.stops import LimitReached, Stuck, Violation
from gvdebug.errors import Interrupted
from gvdebug.limits import DEFAULT_MAX_STEPS, MAX_FRAMES

Pulse: TypeAlias = Callable[[int], bool]
"""Called every few milliseconds of anything long, with the position reached. Returning `False` interrupts it."""

Test: TypeAlias = Callable[[int, Any, Any], bool]
"""Hears each step of a search as (position, state before, state after). `True` ends a forward search."""

_Step: TypeAlias = Callable[[Any, Observer | None], Any]

# An interval that thinning has made this long gets its checkpoints back when it is replayed.
_COARSE_SECONDS = 8 * INTERVAL_SECONDS


class Interval(NamedTuple):
    """The steps at positions `start` to `stop - 1`, and the state at `start`."""

    start: int
    stop: int
    state: Any
    lowest: int
    """No state from `start` to `stop` has a shallower stack."""


class _Leg(NamedTuple):
    position: int
    state: Any
    lowest: int
    met: bool = False
    obstacle: Stuck | LimitReached | Violation | None = None


class Timeline:
    """The run of one program. Positions count the steps taken."""

    def __init__(self, program: Program[Any], max_steps: int = DEFAULT_MAX_STEPS, monitor: bool = False) -> None:
        self.program = program
        self.max_steps = max_steps
        self.monitor = monitor
        self.failure: Failure | None = None
        """The failed check, once the run has been taken as far."""
        self._limit: Limit | None = None
        self._last: int | None = None
        self._step: _Step = program.step
        self._checkpoints = Checkpoints(Checkpoint(0, program.start, program.depth(program.start)))
        self._recent = 0, program.start
        if monitor:
            try:
                program.check_invariant(program.start, None)
            except Violation as violation:
                self._meet(0, program.start, violation)

    @property
    def visited(self) -> int:
        """The furthest position yet reached."""
        return self._checkpoints.tip.position

    @property
    def length(self) -> int | None:
        """The last position, once it is known."""
        return self._last

    def state_at(self, position: int) -> Any:
        """Raises `IndexError` for a position that the run does not have."""
        if position > self.visited:
            self.forward(self.visited, position)
        if not 0 <= position <= self.visited:
            raise IndexError(f"the run has no position {position}")
        while True:
            checkpoint, _ = self._checkpoints.around(position)
            start, state = self._recent
            if not checkpoint.position <= start <= position:
                start, state = checkpoint.position, checkpoint.state
                if start < position and self._refine(checkpoint):
                    continue
            step = self._step
            for _ in range(position - start):
                state = step(state, None)
            self._recent = position, state
            return state

    def status(self, position: int) -> Status:
        if self.program.span(self.state_at(position)) is None:
            self._last = position
            return "failed" if self.failure else "finished"
        if position == self.visited:
            self.forward(position, position + 1)
        if self.limit_at(position):
            return "limit"
        return "failed" if self.failure and self.failure.step == position else "paused"

    def limit_at(self, position: int) -> Limit | None:
        if position >= self.max_steps:
            return Limit(position, "steps", f"the run has taken the limit of {self.max_steps:,} steps")
        return self._limit if self._limit and self._limit.step == position else None

    def forward(
        self,
        start: int,
        stop: int | None = None,
        *,
        test: Test | None = None,
        observer: Observer | None = None,
        pulse: Pulse | None = None,
        at_failure: bool = False,
    ) -> int:
        """Go from `start` until `stop`, the end of the run, or just after a step that meets `test`.

        With `at_failure`, a failed check that the calculus could go on from is an end too, unless it is at `start`.
        """
        stop = self.max_steps if stop is None else min(stop, self.max_steps)
        position = start if test else max(start, min(stop, self.visited))
        with collector_paused():
            while True:
                if at_failure and self.failure and self.failure.step > start:
                    stop = min(stop, self.failure.step)
                if position >= stop or position == self._last:
                    return min(position, max(start, stop))
                leg = self._leg(position, stop, test, observer)
                position = leg.position
                if leg.met:
                    return position
                if pulse and position < stop and not pulse(position):
                    raise Interrupted(position)

    def end(self, pulse: Pulse | None = None) -> int:
        """Where the run stops: at a failed check, at a limit, or finished."""
        reached = self.failure.step if self.failure else self.forward(0, pulse=pulse, at_failure=True)
        return self.failure.step if self.failure else reached

    def backward(self, start: int, pulse: Pulse | None = None) -> Iterator[Interval]:
        """The intervals before a visited position, the nearest first."""
        while start > 0:
            checkpoint, _ = self._checkpoints.around(start - 1)
            if self._refine(checkpoint, start - 1):
                continue
            yield Interval(checkpoint.position, start, checkpoint.state, checkpoint.lowest)
            start = checkpoint.position
            if pulse and start > 0 and not pulse(start):
                raise Interrupted(start)

    def replay(self, interval: Interval, test: Test | None, observer: Observer | None = None) -> None:
        """Let `test` and `observer` hear every step of an interval."""
        step, state = self._step, interval.state
        with collector_paused():
            for position in range(interval.start, interval.stop):
                after = step(state, observer)
                if test:
                    test(position, state, after)
                state = after

    def next_shallower(self, start: int, depth: int, pulse: Pulse | None = None, stop: int | None = None) -> int:
        """The first position after `start` with fewer than `depth` frames, or else where the run stops.

        `stop` bounds how far beyond the visited run it goes.
        """
        depth_of = self.program.depth
        position = start
        while True:
            checkpoint, following = self._checkpoints.around(position)
            failure_within = self.failure and following and start < self.failure.step <= following.position
            if following and checkpoint.lowest >= depth and not failure_within:
                position = following.position
                continue
            target = following.position if following else stop
            reached = self.forward(
                position, target, test=lambda _, __, after: depth_of(after) < depth, pulse=pulse, at_failure=True
            )
            failed = self.failure and self.failure.step == reached
            if not following or reached < following.position or failed or depth_of(following.state) < depth:
                return reached
            position = reached

    def previous_shallower(self, start: int, depth: int, pulse: Pulse | None = None) -> int | None:
        """The last position before `start` with fewer than `depth` frames: that of the call of frame `depth`."""
        depth_of = self.program.depth
        found: list[int] = []

        def note(position: int, before: Any, _: Any) -> bool:
            if depth_of(before) < depth:
                found.append(position)
            return False

        for interval in self.backward(start, pulse) if depth > 1 else ():
            if interval.lowest < depth:
                self.replay(interval, note)
                if found:
                    return found[-1]
        return None

    def _leg(self, start: int, stop: int, test: Test | None, observer: Observer | None) -> _Leg:
        """About one interval's work. Beyond the tip, it is also kept."""
        state, tip = self.state_at(start), self._checkpoints.tip
        if start < tip.position:
            leg = self._run(self._step, start, state, min(stop, tip.position), test, observer)
        else:
            began = perf_counter()
            leg = self._run(self._monitored if self.monitor else self._step, start, state, stop, test, observer)
            if leg.position > start:
                new_tip = Checkpoint(leg.position, leg.state, self.program.depth(leg.state))
                self._checkpoints.extend(tip, leg.lowest, perf_counter() - began, new_tip)
            if leg.obstacle:
                self._meet(leg.position, leg.state, leg.obstacle)
            elif self.program.span(leg.state) is None:
                self._last = leg.position
        self._recent = leg.position, leg.state
        return leg

    def _run(
        self, step: _Step, position: int, state: Any, stop: int, test: Test | None, observer: Observer | None
    ) -> _Leg:
        """The inner loop of every move."""
        depth_of = self.program.depth
        lowest = depth_of(state)
        deadline = perf_counter() + INTERVAL_SECONDS
        try:
            while position < stop and (after := step(state, observer)) is not None:
                depth = depth_of(after)
                if depth < lowest:
                    lowest = depth
                elif depth > MAX_FRAMES:
                    raise LimitReached("frames", f"the stack would have more than {MAX_FRAMES:,} frames")
                if test and test(position, state, after):
                    return _Leg(position + 1, after, lowest, met=True)
                position += 1
                state = after
                if perf_counter() > deadline:
                    break
        except (Stuck, LimitReached, Violation) as obstacle:
            return _Leg(position, state, lowest, obstacle=obstacle)
        return _Leg(position, state, lowest)

    def _refine(self, checkpoint: Checkpoint, before: int = sys.maxsize) -> bool:
        """If the interval is long, give it one more checkpoint, and say whether that was done."""
        if checkpoint.seconds < _COARSE_SECONDS:
            return False
        _, following = self._checkpoints.around(checkpoint.position)
        stop = min(following.position - 1, before) if following else 0
        if stop <= checkpoint.position:
            return False
        began = perf_counter()
        leg = self._run(self._step, checkpoint.position, checkpoint.state, stop, None, None)
        seconds = min(perf_counter() - began, INTERVAL_SECONDS)
        self._checkpoints.split(checkpoint, seconds, leg.position, leg.state)
        return True

    def _meet(self, position: int, state: Any, obstacle: Stuck | LimitReached | Violation) -> None:
        self._last = position
        if isinstance(obstacle, LimitReached):
            self._limit = Limit(position, obstacle.which, obstacle.message)
            return
        self.failure = self.failure or Failure.of(self.program, position, state, obstacle)
        if isinstance(obstacle, Stuck) and obstacle.resume is not None and self._step != self._resuming:
            # The calculus goes on from here, so from now on every replay must pass through the failure.
            self._last, self._step = None, self._resuming

    def _resuming(self, state: Any, observer: Observer | None) -> Any:
        try:
            return self.program.step(state, observer)
        except Stuck as stuck:
            if stuck.resume is None:
                raise
            return stuck.resume

    def _monitored(self, state: Any, observer: Observer | None) -> Any:
        after = self._step(state, observer)
        if after is not None:
            self.program.check_invariant(after, state)
        return after
