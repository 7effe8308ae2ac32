"""A Java core with rewriting annotations. `docs/languages/jrw.md` describes it."""

from pathlib import Path

from gvdebug.calculus import Language
from gvdebug.languages.jrw.parser import GRAMMAR
from gvdebug.languages.jrw.program import load
from gvdebug.samples import shipped

LANGUAGE = Language(
    name="jrw",
    title="Java with rewritings",
    grammar=GRAMMAR,
    load=load,
    lexer="gvdebug.languages.jrw.lexer:JrwLexer",
    rules=Path(__file__).with_name("rules.toml"),
    samples=shipped("jrw"),
    permissions_title="Types and rewritings",
)
