"""The part of a Pygments lexer that all the languages have in common."""

from collections.abc import Iterable
from typing import Any

from pygments.lexer import words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, Whitespace


def token_rules(
    *, keywords: Iterable[str], types: Iterable[str] = (), constants: Iterable[str] = (), first: Iterable[Any] = ()
) -> dict[str, list[Any]]:
    """The `tokens` of a `RegexLexer` for a language with C's comments. The rules in `first` win over the rest."""
    groups = ((keywords, Keyword), (types, Keyword.Type), (constants, Keyword.Constant))
    return {
        "root": [
            *first,
            (r"\s+", Whitespace),
            (r"//[^\n]*", Comment.Single),
            (r"/\*[\s\S]*?(\*/|\Z)", Comment.Multiline),
            *((words(names, suffix=r"\b"), kind) for group, kind in groups if (names := tuple(group))),
            (r"\d+", Number.Integer),
            (r"[A-Z]\w*", Name.Class),
            (r"\w+(?=\s*\()", Name.Function),
            (r"\w+", Name),
            (r"[()\[\]{},;.]", Punctuation),
            (r".", Operator),
        ]
    }
