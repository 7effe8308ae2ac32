"""The requests that have been read and not yet answered."""

from collections import deque
from collections.abc import Collection
from threading import Condition

from gvdebug.dap.wire import Request


class Inbox:
    def __init__(self) -> None:
        self._requests: deque[Request] = deque()
        self._changed = Condition()
        self.closed = False
        """Whether no more will come."""

    def put(self, request: Request) -> None:
        with self._changed:
            self._requests.append(request)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self.closed = True
            self._changed.notify()

    def take(self) -> Request | None:
        """Wait for the next. `None` when the last has been taken."""
        with self._changed:
            self._changed.wait_for(lambda: self._requests or self.closed)
            return self._requests.popleft() if self._requests else None

    def has(self, commands: Collection[str]) -> bool:
        with self._changed:
            return any(request.command in commands for request in self._requests)

    def take_all(self, commands: Collection[str]) -> list[Request]:
        """Those with one of the commands, out of their turn."""
        with self._changed:
            taken = [request for request in self._requests if request.command in commands]
            self._requests = deque(request for request in self._requests if request.command not in commands)
            return taken
