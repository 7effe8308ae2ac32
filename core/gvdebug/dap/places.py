"""Files, lines and columns, as one client writes them."""

import os
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from gvdebug.dap.wire import Arguments, Json, RequestError
from gvdebug.text.source import Source, Span

RECORDED_SOURCE = 1
"""The `sourceReference` of the program inside a recording."""


class Conventions(NamedTuple):
    first_line: int = 1
    first_column: int = 1
    uris: bool = False
    pages_variables: bool = False
    shows_types: bool = False

    @classmethod
    def of(cls, initialize: Arguments) -> "Conventions":
        path_format = initialize.get("pathFormat", "path")
        if path_format not in ("path", "uri"):
            raise RequestError("`pathFormat` must be `path` or `uri`")
        return cls(
            int(initialize.get("linesStartAt1", True)),
            int(initialize.get("columnsStartAt1", True)),
            path_format == "uri",
            initialize.get("supportsVariablePaging", False),
            initialize.get("supportsVariableType", False),
        )

    def line_out(self, line: int) -> int:
        return line - 1 + self.first_line

    def line_in(self, line: int) -> int:
        return line + 1 - self.first_line

    def path_out(self, path: Path) -> str:
        return path.as_uri() if self.uris else str(path)

    def range_out(self, source: Source, span: Span) -> Json:
        """From where the span is reported to its end."""
        end_line, end_column = max(source.locate(span.end), (span.line, span.column))
        return {
            "line": self.line_out(span.line),
            "column": self._column_out(source, span.line, span.column),
            "endLine": self.line_out(end_line),
            "endColumn": self._column_out(source, end_line, end_column),
        }

    def _column_out(self, source: Source, line: int, column: int) -> int:
        return utf16_length(source.lines[line - 1][: column - 1]) + self.first_column


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def path_in(text: str, folder: Path = Path()) -> Path:
    """An absolute path, from a path or a `file:` URI. Links are kept, so that an editor recognises its own name."""
    if text.startswith("file:"):
        from urllib.request import url2pathname

        try:
            text = url2pathname(urlsplit(text).path)
        except ValueError:
            raise RequestError(f"`{text}` is not a URI") from None
    return Path(os.path.normpath((folder / text).absolute()))


def same_file(first: Path, second: Path) -> bool:
    try:
        return first == second or first.samefile(second)
    except (OSError, ValueError):
        return False
