"""Syntax colours for any part of a source, without waiting for the lexer to get there."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cache
from itertools import islice
from typing import Any

from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Literal, Name

from gvdebug_tui.app.ink import Line

_ROLES = (
    (Comment, "comment"),
    (Keyword.Type, "type"),
    (Keyword.Constant, "literal"),
    (Keyword, "keyword"),
    (Name.Class, "type"),
    (Name.Function, "function"),
    (Name.Builtin, "function"),
    (Literal, "literal"),
)
# About two milliseconds of lexing, and all of a sample.
_TOKENS_AT_A_TIME = 1000


class Highlights:
    """A text is lexed from its start, a little at each `advance`.

    A part that lies further on is lexed by itself meanwhile, which is wrong only inside a comment of several lines.
    """

    def __init__(self, lexer: Lexer, text: str) -> None:
        self._lexer = lexer
        self._text = text
        self._tokens = iter(lexer.get_tokens_unprocessed(text))
        self._starts = [0]
        self._roles = [""]
        self._lexed = 0
        self.advance()

    @property
    def complete(self) -> bool:
        return self._lexed >= len(self._text)

    def advance(self) -> None:
        tokens = list(islice(self._tokens, _TOKENS_AT_A_TIME))
        for start, kind, _ in tokens:
            if _role(kind) != self._roles[-1]:
                self._starts.append(start)
                self._roles.append(_role(kind))
        self._lexed = tokens[-1][0] if len(tokens) == _TOKENS_AT_A_TIME else len(self._text)

    def line(self, start: int, end: int) -> Line:
        """The characters `start:end` in their roles."""
        if end > self._lexed:
            return highlighted(self._lexer, self._text[start:end])
        first, last = bisect_right(self._starts, start), bisect_right(self._starts, end - 1)
        edges = [start, *self._starts[first:last], end]
        return [(self._text[edges[k] : edges[k + 1]], self._roles[first - 1 + k]) for k in range(len(edges) - 1)]


def highlighted(lexer: Lexer, text: str) -> Line:
    tokens: Iterable[tuple[int, Any, str]] = lexer.get_tokens_unprocessed(text)
    return [(value, _role(kind)) for _, kind, value in tokens]


@cache
def _role(kind: Any) -> str:
    return next((role for family, role in _ROLES if kind in family), "")
