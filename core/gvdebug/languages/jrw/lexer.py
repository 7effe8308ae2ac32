"""Highlighting for `.jrw`."""

from pygments.lexer import RegexLexer
from pygments.token import Name

from gvdebug.parsing.highlighting import token_rules


class JrwLexer(RegexLexer):
    """An annotation is code, so only its delimiters are set apart."""

    name = "Java with rewritings"
    aliases = ("jrw",)
    filenames = ("*.jrw",)
    tokens = token_rules(
        keywords=("class", "else", "extends", "if", "in", "new", "return", "skip"),
        constants=("null", "this"),
        first=[(r"/\*@|@\*/|\||_\b", Name.Decorator)],
    )
