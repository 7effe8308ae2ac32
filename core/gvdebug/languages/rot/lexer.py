"""Highlighting for `.rot`."""

from pygments.lexer import RegexLexer
from pygments.token import Keyword, Name

from gvdebug.parsing.highlighting import token_rules


class RotLexer(RegexLexer):
    name = "Recursive object types"
    aliases = ("rot",)
    filenames = ("*.rot",)
    tokens = token_rules(
        keywords=("type", "field", "method", "main", "with", "do", "forall", "exists"),
        types=("Boolean", "Object"),
        constants=("false", "true", "nil"),
        first=(
            (r"[rsσ]'|(?:[rσ][\u0300\u0301]|[rsσŕ])(?![\w\u0300-\u036f])", Name.Builtin.Pseudo),
            (r"(?:select|store|alloc)\b", Name.Builtin),
            (r"[∀∃]", Keyword),
        ),
    )
