"""The one way from text to the terminal, for the headless commands."""

import io
import json
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, NoReturn

import click

from gvdebug.text.display import printable


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    WRONG_CALL = 2
    REJECTED = 3
    LIMIT = 4
    CRASH = 70
    INTERRUPTED = 130


class Styled(str):
    """Text that is already safe, and may hold colour codes of ours."""


def paint(text: str, colour: str | None = None, *, bold: bool = True) -> Styled:
    return Styled(click.style(printable(text), fg=colour, bold=bold))


def line(*parts: str) -> Styled:
    return Styled("".join(part if isinstance(part, Styled) else printable(part) for part in parts))


def prepare() -> None:
    """Write UTF-8 whatever the locale says, and to nowhere if a stream is closed."""
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def say(*lines: str, err: bool = False) -> None:
    """Print lines. Control characters are replaced, and colour is dropped unless a terminal wants it."""
    stream = sys.stderr if err else sys.stdout
    text = "".join(line(each) + "\n" for each in lines)
    if "\x1b" in text and (os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not stream.isatty()):
        text = click.unstyle(text)
    if err:
        flush()
    write(text, err=err)


def say_json(document: dict[str, Any]) -> None:
    write(json.dumps(document) + "\n")


def write(text: str, *, err: bool = False) -> None:
    try:
        (sys.stderr if err else sys.stdout).write(text)
    except OSError as error:
        _stop_writing(error)


def flush() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        _stop_writing(error)


def complain(message: str) -> None:
    say(line(paint("gvdebug:", "red"), " ", message.replace("\n", " ")), err=True)


def _stop_writing(error: OSError) -> NoReturn:
    """A reader that has seen enough, as `head` does, is no error. A full disk is."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if isinstance(error, BrokenPipeError):
        sys.exit(Exit.OK)
    print(f"gvdebug: cannot write the output: {error.strerror}", file=sys.stderr)
    sys.exit(Exit.WRONG_CALL)


class Progress:
    """A line on the terminal that appears once something has taken a while. As a pulse, it shows the step."""

    _DELAY_SECONDS = 0.5
    _PERIOD_SECONDS = 0.1

    def __init__(self) -> None:
        self.interrupted = False
        self._due = time.monotonic() + self._DELAY_SECONDS if sys.stderr.isatty() else float("inf")
        self._shown = False

    def __call__(self, position: int) -> bool:
        if self.due:
            self.show(f"step {position:,}")
        return not self.interrupted

    @property
    def due(self) -> bool:
        return time.monotonic() > self._due

    def show(self, text: str) -> None:
        self._due, self._shown = time.monotonic() + self._PERIOD_SECONDS, True
        write(f"\r{text} (Ctrl-C stops)\x1b[K", err=True)
        sys.stderr.flush()

    def clear(self) -> None:
        if self._shown:
            write("\r\x1b[K", err=True)
            sys.stderr.flush()

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C end a move through the pulse, with the session whole. The second is as usual."""

        def note(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, previous)

        previous = signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
