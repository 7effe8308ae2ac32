"""The logic of K. Rustan M. Leino, "Recursive object types in a logic of object-oriented programs"."""

from pathlib import Path

from gvdebug.calculus import Language
from gvdebug.languages.rot.parser import GRAMMAR
from gvdebug.languages.rot.program import load
from gvdebug.samples import shipped

LANGUAGE = Language(
    name="rot",
    title="recursive object types",
    grammar=GRAMMAR,
    load=load,
    lexer="gvdebug.languages.rot.lexer:RotLexer",
    rules=Path(__file__).with_name("rules.toml"),
    samples=shipped("rot"),
    permissions_title="Pending specifications",
)
