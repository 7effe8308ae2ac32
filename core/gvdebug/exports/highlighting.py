"""Source text as HTML, coloured by the language's lexer."""

from bisect import bisect_right
from html import escape
from itertools import pairwise

from pygments.token import Comment, Keyword, Literal, Name, Text, is_token_subtype

from gvdebug.engine.protocol import Language
from gvdebug.engine.registry import lexer_for
from gvdebug.text.display import printable
from gvdebug.text.source import Source, Span

# The first that contains a token's type gives its class in `report.css`.
_CLASSES = (
    (Comment, "comment"),
    (Keyword.Type, "type"),
    (Name.Class, "type"),
    (Keyword.Constant, "literal"),
    (Literal, "literal"),
    (Keyword, "keyword"),
    (Name.Function, "function"),
)


def as_html(text: str) -> str:
    return escape(printable(text))


class Highlighter:
    """Lexes the source only as far as it is asked for."""

    def __init__(self, language: Language, source: Source) -> None:
        self._text = source.text
        self._tokens = lexer_for(language).get_tokens_unprocessed(source.text)
        self._starts = [0]
        self._classes = [""]

    def html(self, start: int, end: int, marked: Span | None = None) -> str:
        """The characters `start:end`, with those of `marked` in a `mark` element."""
        if marked and max(start, marked.start) < min(end, marked.end):
            first, last = max(start, marked.start), min(end, marked.end)
            return f"{self.html(start, first)}<mark>{self.html(first, last)}</mark>{self.html(last, end)}"
        self._lex_to(end)
        index = bisect_right(self._starts, start)
        edges = [start, *self._starts[index : bisect_right(self._starts, end - 1)], end]
        pieces = []
        for token, (left, right) in enumerate(pairwise(edges), index - 1):
            text, name = as_html(self._text[left:right]), self._classes[token]
            pieces.append(f'<span class="{name}">{text}</span>' if name and text else text)
        return "".join(pieces)

    def _lex_to(self, end: int) -> None:
        while self._starts[-1] < end:
            offset, kind, _ = next(self._tokens, (len(self._text), Text, ""))
            self._starts.append(offset)
            self._classes.append(next((name for group, name in _CLASSES if is_token_subtype(kind, group)), ""))
