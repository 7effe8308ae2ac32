"""A program's text, and places in it."""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from gvdebug.text.display import shorten


class Span(NamedTuple):
    """The characters `start:end` of a source, and the position at which they are reported.

    The position counts from 1. It is that of the first character unless `at` moved it.
    """

    start: int
    end: int
    line: int
    column: int

    def at(self, place: "Span") -> "Span":
        """The same characters, reported where `place` is: an assignment at its `=`, say."""
        return Span(self.start, self.end, place.line, place.column)

    def through(self, last: "Span") -> "Span":
        """From here to the end of `last`."""
        return Span(self.start, last.end, self.line, self.column)


FILE_START = Span(0, 0, 1, 1)


class Source:
    """Decoded text whose lines end in `\\n` alone, with the name to show for it."""

    def __init__(self, name: str, text: str, warnings: tuple[str, ...] = ()) -> None:
        self.name = name
        self.text = text
        self.warnings = warnings

    @cached_property
    def lines(self) -> list[str]:
        """The lines without their ends; line n is `lines[n - 1]`."""
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    def offset(self, line: int, column: int = 1) -> int:
        return self._line_starts[line - 1] + column - 1

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and the column of an offset."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def span(self, start: int, end: int) -> Span:
        return Span(start, end, *self.locate(start))

    def excerpt(self, span: Span, width: int = 72) -> str:
        """The text of a span on one line, without line comments, in time that does not depend on its length."""
        end = min(span.end, span.start + 8 * width)
        code = " ".join(line.partition("//")[0] for line in self.text[span.start : end].split("\n"))
        return shorten(" ".join(code.split()) + ("…" if end < span.end else ""), width)
