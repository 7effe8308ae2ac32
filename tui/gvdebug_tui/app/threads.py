"""Work off the screen's thread: moves, which keep their order, and analyses, of which only the newest matters.

These are daemon threads and not Textual's workers, which the process would have to wait for when it ends, however
long the solver takes. Whatever they raise is raised again on the screen's thread.
"""

import gc
from collections import deque
from collections.abc import Callable
from functools import partial
from threading import Thread
from time import monotonic
from typing import TypeAlias, TypeVar

from gvdebug.engine.timeline import Pulse

T = TypeVar("T")
Callback: TypeAlias = Callable[[], object]
Post: TypeAlias = Callable[[Callback], object]
"""Has the screen's thread make a call. Any thread may use it."""

# The screen waits this long for a move before it goes on without it, so a short one is a single change of frame.
_PATIENCE_SECONDS = 0.05
_PROGRESS_SECONDS = 0.1
_TYPING_AHEAD_SECONDS = 0.3


class Runner:
    """Does one job at a time. What is asked for meanwhile waits its turn, so that no key is lost."""

    def __init__(self, post: Post, changed: Callback) -> None:
        self.label = ""
        self.reached: int | None = None
        """The position that the job has come to."""
        self._post = post
        self._changed = changed
        self._thread: Thread | None = None
        self._finish: Callback | None = None
        self._waiting: deque[Callback] = deque()
        self._interrupted = False
        self._began = self._report_at = 0.0

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def in_turn(self, callback: Callback) -> None:
        """Make a call once no job is running, which is when it may use the session or `run` a job.

        A callback that is already the last to wait is not added again.
        """
        if not self.busy:
            callback()
        elif not self._waiting or self._waiting[-1] != callback:
            self._waiting.append(callback)

    def run(self, label: str, work: Callable[[Pulse], T], done: Callable[[T], object]) -> None:
        def job() -> None:
            gc.disable()
            finish = _attempt(partial(work, self._pulse), done)
            if monotonic() - self._began > _PATIENCE_SECONDS:
                # States hold no cycles. A pass of the collector over millions of them would stall some later key.
                gc.freeze()
            gc.enable()
            self._finish = finish
            self._post(self._resume)

        self.label, self.reached, self._interrupted = label, None, False
        self._began = monotonic()
        self._report_at = self._began + _PROGRESS_SECONDS
        self._thread = Thread(target=job, name="gvdebug-move", daemon=True)
        self._thread.start()
        self._thread.join(_PATIENCE_SECONDS)
        self._collect()

    def catch_up(self) -> None:
        """Wait a little for a job that has only just begun: a key typed so soon was meant for the screen after it."""
        if self._thread:
            self._thread.join(max(0, self._began + _TYPING_AHEAD_SECONDS - monotonic()))
            self._resume()

    def interrupt(self) -> None:
        """Stop the job, and forget what was waiting for it."""
        self._interrupted = True
        self._waiting.clear()

    def shut_down(self, seconds: float) -> None:
        self.interrupt()
        if self._thread:
            self._thread.join(seconds)

    def _pulse(self, position: int) -> bool:
        self.reached = position
        if monotonic() > self._report_at:
            self._report_at = monotonic() + _PROGRESS_SECONDS
            self._post(self._changed)
        return not self._interrupted

    def _collect(self) -> bool:
        finish = self._finish
        if finish:
            self._thread = self._finish = None
            finish()
        return finish is not None

    def _resume(self) -> None:
        if self._collect():
            while self._waiting and not self.busy:
                self._waiting.popleft()()
            self._changed()


class Background:
    """Does one job at a time. A job that has not started gives way to a newer one."""

    def __init__(self, post: Post) -> None:
        self.busy = False
        self._post = post
        self._next: Callable[[], Callback] | None = None

    def run(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        self._next = partial(_attempt, work, done)
        if not self.busy:
            self._start()

    def _start(self) -> None:
        job, self._next = self._next, None
        self.busy = job is not None
        if job:
            Thread(target=lambda: self._post(partial(self._end, job())), name="gvdebug-check", daemon=True).start()

    def _end(self, finish: Callback) -> None:
        if not self._next:
            finish()
        self._start()


def _attempt(work: Callable[[], T], done: Callable[[T], object]) -> Callback:
    """Do the work, and return what is left to do on the screen's thread."""
    try:
        return partial(done, work())
    except Exception as error:
        return partial(_raise, error)


def _raise(error: Exception) -> None:
    raise error
