"""Highlighting for Core Ironclad."""

from pygments.lexer import RegexLexer
from pygments.token import Name

from gvdebug.parsing.highlighting import token_rules


class IclLexer(RegexLexer):
    name = "Core Ironclad"
    aliases = ("icl",)
    filenames = ("*.icl",)
    tokens = token_rules(
        keywords=("struct", "return", "new", "skip", "error"),
        types=("ptr", "lptr", "ref", "void"),
        constants=("null",),
        first=[(r"this\b", Name.Builtin.Pseudo)],
    )
