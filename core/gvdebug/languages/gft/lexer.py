"""Highlighting, for the source language and for its translation."""

from pygments.lexer import RegexLexer
from pygments.token import Name, Operator

from gvdebug.parsing.highlighting import token_rules


class GftLexer(RegexLexer):
    name = "Gradual Featherweight Typestate"
    aliases = ("gft",)
    filenames = ("*.gft",)
    tokens = token_rules(
        keywords=("class", "extends", "return", "let", "in", "new", "hold", "assert"),
        types=("full", "shared", "pure", "Void", "Dyn"),
        first=((r"this\b", Name.Builtin.Pseudo), (r":=:|<-|>>", Operator)),
    )
