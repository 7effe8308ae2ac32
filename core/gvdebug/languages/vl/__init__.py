"""Gradual verification with implicit dynamic frames, extended with arithmetic, branches, loops and predicates."""

from pathlib import Path

from gvdebug.calculus import Language
from gvdebug.languages.vl.parser import GRAMMAR
from gvdebug.languages.vl.program import load
from gvdebug.samples import shipped

LANGUAGE = Language(
    name="vl",
    title="gradual verification",
    grammar=GRAMMAR,
    load=load,
    lexer="gvdebug.languages.vl.lexer:VlLexer",
    rules=Path(__file__).with_name("rules.toml"),
    samples=shipped("vl"),
    order=0,
)
