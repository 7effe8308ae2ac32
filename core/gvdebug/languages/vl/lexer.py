"""Highlighting, for gvdebug and for any user of Pygments."""

from pygments.lexer import RegexLexer
from pygments.token import Keyword, Name, Operator

from gvdebug.parsing.highlighting import token_rules


class VlLexer(RegexLexer):
    name = "VL"
    aliases = ("vl",)
    filenames = ("*.vl",)
    tokens = token_rules(
        keywords=(
            *("class", "predicate", "requires", "ensures", "invariant", "if", "else", "while", "new", "return"),
            *("assert", "release", "fold", "unfold", "unfolding", "acc", "old"),
        ),
        types=("int", "bool", "void"),
        constants=("true", "false", "null"),
        first=(
            (r"(this|result)\b", Name.Builtin.Pseudo),
            (r"\?", Operator.Word),
            (r"(?<=\) )in\b", Keyword),  # a keyword only after the instance of an `unfolding`
        ),
    )
