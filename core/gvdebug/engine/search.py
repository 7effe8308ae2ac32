"""Moving through a timeline until something says stop. Both directions ask the same tests of the same steps."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from gvdebug.engine.breakpoints import Breakpoint, Watchpoint, names_method
from gvdebug.engine.observer import Observer
from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.report import brief
from gvdebug.engine.timeline import Pulse, Test, Timeline
from gvdebug.engine.values import UNSET, Cell, Holder, holder_name


class Hit(NamedTuple):
    """A reason to stop at a position. With no breakpoint, the move has simply arrived."""

    position: int
    breakpoint: Breakpoint | None = None
    detail: str = ""


class Search:
    """One move from `start`. It ends at a breakpoint, on `line`, or where there are fewer than `depth` frames."""

    def __init__(
        self, timeline: Timeline, start: int, breakpoints: Iterable[Breakpoint], line: int | None = None, depth: int = 0
    ) -> None:
        self._timeline = timeline
        self._program = timeline.program
        self._start = start
        self._points = [point for point in breakpoints if point.enabled]
        self._line = line
        self._depth = depth
        self._hits: list[Hit] = []
        self._readable: list[tuple[int, Watchpoint]] = []
        self._listener = _Listener()
        for point in self._points:
            if isinstance(point, Watchpoint):
                if not point.cell:
                    point.bind(timeline, start)
                point.find_end_of_frame(timeline)

    def here(self) -> Hit:
        """Whether a breakpoint stops at `start` itself, which a move from there ignores."""
        if self._points:
            test, observer = self._tests(forwards=True)
            for position in range(max(0, self._start - 1), self._start + 1):
                self._timeline.forward(position, position + 1, test=test, observer=observer)
        return next((hit for hit in self._hits if hit.position == self._start and hit.breakpoint), Hit(self._start))

    def forward(self, stop: int | None, pulse: Pulse | None) -> Hit:
        timeline, position = self._timeline, self._start
        if not self._points and not self._line:
            if self._depth > 1:
                return Hit(timeline.next_shallower(position, self._depth, pulse))
            return Hit(timeline.forward(position, stop, pulse=pulse, at_failure=True))
        while True:
            test, observer = self._tests(forwards=True)
            position = timeline.forward(position, stop, test=test, observer=observer, pulse=pulse, at_failure=True)
            hits = [hit for hit in self._hits if hit.position > self._start]
            found_something = bool(self._hits or self._readable)
            first = min(hits, key=lambda hit: (hit.position, hit.breakpoint is None), default=None)
            self._bind_readable(first.position if first else position)
            if first or not found_something or (timeline.failure and timeline.failure.step == position):
                return first or Hit(position)

    def backward(self, stop: int, pulse: Pulse | None) -> Hit:
        timeline, position = self._timeline, self._start
        if timeline.failure and timeline.failure.step < position:
            stop = max(stop, timeline.failure.step)
        if not self._points and not self._line:
            return Hit(max(stop, timeline.previous_shallower(position, self._depth, pulse) or 0))
        test, observer = self._tests(forwards=False)
        for interval in timeline.backward(position, pulse):
            timeline.replay(interval, test, observer)
            while self._readable:
                # Only what a newly bound watchpoint sees from here back can count, so hear that part again.
                readable_at = max(at for at, _ in self._readable)
                if readable_at < stop or any(readable_at < hit.position < position for hit in self._hits):
                    break
                self._bind_readable(readable_at)
                test, observer = self._tests(forwards=False)
                timeline.replay(interval._replace(stop=readable_at + 1), test, observer)
            hits = [hit for hit in self._hits if stop <= hit.position < position]
            if hits:
                return max(hits, key=lambda hit: (hit.position, hit.breakpoint is not None))
            if interval.start <= stop:
                break
        return Hit(stop)

    def _bind_readable(self, position: int) -> None:
        """Bind the pending watchpoints whose paths were found readable at a position, and forget all that was found."""
        for at, watchpoint in self._readable:
            if at == position:
                watchpoint.bind(self._timeline, position)
        self._readable.clear()
        self._hits.clear()

    def _tests(self, forwards: bool) -> tuple[Test, Observer | None]:
        """One test for all the reasons to stop, with the observer that it needs."""
        watches = [point for point in self._points if isinstance(point, Watchpoint)]
        bound = [watch for watch in watches if watch.cell]
        tests = [self._pending(watch, forwards) for watch in watches if not watch.cell]
        tests += [self._frame_end(watch) for watch in bound if watch.depth and forwards]
        tests += [self._changes()] if bound else []
        tests += [self._method(point) for point in self._points if point.kind == "method"]
        tests += [self._before(point) for point in self._points if point.kind in ("rule", "checks")]
        tests += [self._lines()] if self._line or any(point.line for point in self._points) else []
        tests += [self._shallower(forwards)] if self._depth > 1 else []
        self._listener.watch(bound)

        def every_test(position: int, before: Any, after: Any) -> bool:
            met = False
            for test in tests:
                met |= test(position, before, after)
            return met

        return tests[0] if len(tests) == 1 else every_test, self._listener if bound else None

    def _hit(self, position: int, point: Breakpoint | None, state: Any) -> bool:
        if point and point.holds and not point.holds(lambda path: self._read(path, state)):
            return False
        self._hits.append(Hit(position, point))
        return True

    def _read(self, path: Path, state: Any, up: int = 0) -> int | str | None:
        slot = path.read(self._program, state, up)
        return None if isinstance(slot, Unreadable) else self._printed(state, slot.value)

    def _printed(self, state: Any, value: object) -> int | str:
        return value if type(value) is int else self._program.show(state, value)

    def _lines(self) -> Test:
        span_of = self._program.span
        wanted: dict[int, list[Breakpoint | None]] = {self._line: [None]} if self._line else {}
        for point in self._points:
            if point.line:
                wanted.setdefault(point.line, []).insert(0, point)

        def test(position: int, before: Any, after: Any) -> bool:
            span = span_of(before)
            if span is None or span[2] not in wanted:
                return False
            return any(self._hit(position, point, before) for point in wanted[span.line])

        return test

    def _before(self, point: Breakpoint) -> Test:
        program = self._program
        if point.kind == "checks":
            return lambda position, before, _: program.is_check(before) and self._hit(position, point, before)
        return lambda position, before, _: program.rule(before) == point.target and self._hit(position, point, before)

    def _method(self, point: Breakpoint) -> Test:
        depth_of, frames = self._program.depth, self._program.frames

        def test(position: int, before: Any, after: Any) -> bool:
            if position == 0 and names_method(point.target, next(frames(before)).name):
                self._hit(0, point, before)
            called = depth_of(after) > depth_of(before) and names_method(point.target, next(frames(after)).name)
            return called and self._hit(position + 1, point, after)

        return test

    def _shallower(self, forwards: bool) -> Test:
        depth_of, depth = self._program.depth, self._depth
        if forwards:
            return lambda position, _, after: depth_of(after) < depth and self._hit(position + 1, None, after)
        return lambda position, before, _: depth_of(before) < depth and self._hit(position, None, before)

    def _pending(self, watch: Watchpoint, forwards: bool) -> Test:
        def test(position: int, before: Any, after: Any) -> bool:
            if isinstance(watch.path.cell(self._program, after if forwards else before), Unreadable):
                return False
            self._readable.append((position + forwards, watch))
            return True

        return test

    def _frame_end(self, watch: Watchpoint) -> Test:
        depth_of = self._program.depth

        def test(position: int, before: Any, after: Any) -> bool:
            if watch.last is None and position > watch.first and depth_of(after) < watch.depth:
                watch.last = position
            if position != watch.last:
                return False
            self._hits.append(Hit(position, watch, f"the frame that holds {watch.label} ends"))
            return True

        return test

    def _changes(self) -> Test:
        heard = self._listener.heard

        def test(position: int, before: Any, after: Any) -> bool:
            if not heard:
                return False
            met = False
            for watch, old, new in heard:
                alive = watch.first <= position and (watch.last is None or position <= watch.last)
                if alive and self._wants(watch, after, new):
                    self._hits.append(Hit(position, watch, self._describe(watch, (before, old), (after, new))))
                    met = True
            heard.clear()
            return met

        return test

    def _wants(self, watch: Watchpoint, after: Any, new: object) -> bool:
        """The write may be made in a callee, so the condition's names are first looked for where it was written."""

        def read(path: Path) -> int | str | None:
            if path == watch.path:
                return self._printed(after, new)
            up = self._program.depth(after) - watch.scope
            in_scope = self._read(path, after, up) if up > 0 else None
            return self._read(path, after) if in_scope is None else in_scope

        return watch.holds is None or watch.holds(read)

    def _describe(self, watch: Watchpoint, old: tuple[Any, object], new: tuple[Any, object]) -> str:
        if watch.path.permission:
            return f"the permission for {watch.label} goes from {old[1]} to {new[1]}"
        if old[1] is UNSET:
            return f"{watch.label} is made, as {brief(self._program, *new)}"
        return f"{watch.label} changes from {brief(self._program, *old)} to {brief(self._program, *new)}"


class _Listener(Observer):
    """Hears the writes and the moves that some watchpoint is after."""

    def __init__(self) -> None:
        self.heard: list[tuple[Watchpoint, object, object]] = []
        self._values: list[Watchpoint] = []
        self._permissions: list[Watchpoint] = []
        self._names: set[Hashable] = set()

    def watch(self, bound: Sequence[Watchpoint]) -> None:
        self.heard.clear()
        self._values = [watch for watch in bound if not watch.path.permission]
        self._permissions = [watch for watch in bound if watch.path.permission]
        self._names = {watch.cell[1] for watch in self._values if watch.cell}

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        if name in self._names:
            self.heard += [(watch, old, new) for watch in self._values if watch.cell == (owner, name) and old != new]

    def follows(self, cell: Cell) -> bool:
        return bool(self._permissions) and any(watch.cell == cell for watch in self._permissions)

    def move(
        self,
        kind: str,
        cells: Collection[Cell],
        source: Holder | None,
        target: Holder | None,
        gradual: bool = False,
        help: Callable[[Cell], str] | None = None,
    ) -> None:
        for watch in self._permissions:
            if source != target and (watch.everything or not gradual) and watch.cell in cells:
                self.heard.append((watch, holder_name(source), holder_name(target)))
