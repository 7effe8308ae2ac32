"""The program's text, with a gutter for verdicts, breakpoints and the next step."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence

from pygments.lexer import Lexer

from gvdebug.engine.outline import Lazy, Mark, Node
from gvdebug.engine.verdict import Verdict
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Source, Span
from gvdebug_tui.app.highlighting import Highlights
from gvdebug_tui.app.ink import Ink, Line, paint
from gvdebug_tui.app.panes.outline import SIGNS
from gvdebug_tui.app.panes.pane import Pane
from gvdebug_tui.app.rows import Row

_LINE = Node("")
_LEXING_PERIOD = 0.02


class SourcePane(Pane):
    """Row k is line k + 1. Long lines wrap, and only their visible parts are highlighted."""

    def __init__(self, id: str) -> None:
        super().__init__("Source", id)
        self.source = Source("", "")
        self.current: Span | None = None
        """The term of the next step."""
        self.failed = False
        self.lit: Span | None = None
        """The text of the premise or the frame that is selected."""
        self.verdicts: Mapping[int, Mark] = {}
        self.breakpoints: Mapping[int, bool] = {}
        """Whether the breakpoint on a line is enabled."""
        self.sought: re.Pattern[str] | None = None
        self._errors: dict[int, list[Diagnostic]] = {}
        self._highlights: Highlights | None = None
        self._breaks: dict[tuple[int, int, Ink], list[int]] = {}

    def on_mount(self) -> None:
        self._lexing = self.set_interval(_LEXING_PERIOD, self._lex_on)

    def load(self, source: Source, lexer: Lexer, errors: Sequence[Diagnostic]) -> None:
        """The errors, which keep the text from running, are shown under their lines."""
        self.source, self._highlights = source, Highlights(lexer, source.text)
        self.current = self.lit = None
        self.breakpoints, self.verdicts, self._errors = {}, Verdict(errors).lines, {}
        for error in errors:
            self._errors.setdefault(error.span.line, []).append(error)
        self._breaks.clear()
        self.show(Lazy(max((len(source.lines) - source.text.endswith("\n"), *self._errors)), lambda _: _LINE))
        if self.is_mounted:
            self._lexing.resume()

    def _lex_on(self) -> None:
        if self._highlights and not self._highlights.complete:
            self._highlights.advance()
        else:
            self._lexing.pause()
            self.redraw()

    @property
    def line(self) -> int:
        """The one under the cursor."""
        return self.rows.cursor.index + 1 if self.rows.cursor else 1

    @property
    def failed_line(self) -> int | None:
        return self.current.line if self.current and self.failed else None

    def go_to(self, line: int, column: int = 1) -> None:
        self.rows.cursor = self.look_at(line, column)

    def look_at(self, line: int, column: int = 1) -> Row:
        """Scroll to a place and leave the cursor where it is."""
        row = self.rows.at([min(line, len(self.rows.roots)) - 1])
        breaks = self._breaks_of(row.index, self.size.width - 1) if self.size.width > 1 else [0, 0]
        self.reveal(row, min(bisect_right(breaks, column - 1), len(breaks) - 1) - 1)
        return row

    def search(self, text: str) -> None:
        """A text in lower case matches either case."""
        self.sought = re.compile(re.escape(text), re.IGNORECASE if text.islower() else 0) if text else None

    def find(self, direction: int) -> tuple[int, int] | None:
        """Go to the next line with a match (1), the previous (-1), or the first from here on (0), round the ends.

        Returns which of how many such lines it is.
        """
        matches = (self.sought.search(text) for text in self.source.lines) if self.sought else ()
        found = [(line, match.start() + 1) for line, match in enumerate(matches, 1) if match]
        if not found:
            return None
        index = (bisect_right(found, (self.line + (direction > 0), 0)) - (direction < 0)) % len(found)
        self.go_to(*found[index])
        return index + 1, len(found)

    def margin(self, height: int) -> int:
        return height // 5

    def click(self, row: Row, x: int) -> str:
        return "breakpoint" if x < self._gutter_width else ""

    def draw(self, row: Row, width: int) -> Sequence[Line]:
        breaks = self._breaks_of(row.index, width)
        count = len(breaks) - 1
        remarks = [line for each in self._errors.get(row.index + 1, ()) for line in self._error(each, width)]
        return Lazy(
            count + len(remarks),
            lambda part: self._part(row.index + 1, breaks, part, width) if part < count else remarks[part - count],
        )

    @property
    def _gutter_width(self) -> int:
        return len(str(len(self.rows.roots))) + 4

    def _hang(self, text: str, width: int) -> int:
        indentation = self.ink.cells(text[: min(width, len(text) - len(text.lstrip()))])
        return max(0, min(indentation + 2, (width - self._gutter_width) // 3))

    def _breaks_of(self, index: int, width: int) -> list[int]:
        key, text = (index, width, self.ink), self.source.lines[index]
        if key not in self._breaks:
            self._breaks[key] = self.ink.breaks(text, width - self._gutter_width, self._hang(text, width))
        return self._breaks[key]

    def _part(self, number: int, breaks: list[int], part: int, width: int) -> Line:
        text, offset = self.source.lines[number - 1], self.source.offset(number)
        start, end = offset + breaks[part], offset + breaks[part + 1]
        line = self._highlights.line(start, end) if self._highlights else []
        code = offset + len(text) - len(text.lstrip())
        for span, role in ((self.current, "failed" if self.failed else "current"), (self.lit, "lit")):
            if span and span.start < end and span.end > start:
                line = paint(line, max(span.start, code) - start, span.end - start, role)
        if self.sought:
            reach = len(self.sought.pattern)
            for match in self.sought.finditer(self.source.text, max(offset, start - reach), end + reach):
                line = paint(line, match.start() - start, match.end() - start, "match")
        gutter = [(" " * (self._gutter_width + self._hang(text, width)), "")] if part else self._gutter(number)
        return self.ink.fit([*gutter, *line], width, "source-cursor" if number == self.line else "")

    def _gutter(self, number: int) -> Line:
        enabled = self.breakpoints.get(number)
        here = self.current is not None and self.current.line == number
        return [
            SIGNS.get(self.verdicts.get(number, Mark.NONE), (" ", "")),
            (" " if enabled is None else "●" if enabled else "○", "breakpoint"),
            (str(number).rjust(self._gutter_width - 4), "number-cursor" if number == self.line else "dim"),
            ("▶ " if here else "  ", "fails" if self.failed else "holds"),
        ]

    def _error(self, error: Diagnostic, width: int) -> list[Line]:
        """A caret under the place, and the message."""
        ink, text = self.ink, self.source.lines[error.span.line - 1]
        margin = (" " * self._gutter_width, "")
        lines: list[Line] = []
        if len(self._breaks_of(error.span.line - 1, width)) == 2:
            marked = text[error.span.column - 1 :][: error.span.end - error.span.start]
            carets = " " * ink.cells(text[: error.span.column - 1]) + "^" * max(1, ink.cells(marked))
            lines.append([(carets, "fails")])
        for remark, role in ((error.message, "fails"), *((note, "dim") for note in error.notes)):
            lines += ink.wrap([(remark, role)], width - self._gutter_width)
        return [ink.fit([margin, *line], width) for line in lines]
