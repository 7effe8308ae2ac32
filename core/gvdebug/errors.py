"""The errors that a caller of the library can meet. Anything else that is raised is a fault of gvdebug."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from gvdebug.text.diagnostics import Diagnostic


class GvdebugError(Exception):
    """The base of the errors below. Its text is one line, fit to show to a user."""


class InputError(GvdebugError):
    """A file cannot be read or written, or is not what it should be."""


class CommandError(GvdebugError):
    """A debugger command is wrong. The session is as it was before."""


class Rejected(GvdebugError):
    """The program has no meaning, so it cannot be run."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        first = next(each for each in self.diagnostics if each.severity == "error")
        super().__init__(f"line {first.span.line}: {first.message}")


class Interrupted(GvdebugError):
    """A pulse said to stop, at this position."""

    def __init__(self, position: int) -> None:
        super().__init__(f"interrupted at step {position:,}")
        self.position = position


@contextmanager
def blaming(file: object) -> Iterator[None]:
    """Name the file in what is found wrong with its contents."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
