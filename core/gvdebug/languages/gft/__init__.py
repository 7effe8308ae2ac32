"""Gradual Featherweight Typestate, after Wolff, Garcia, Tanter and Aldrich."""

from pathlib import Path

from gvdebug.calculus import Language
from gvdebug.languages.gft.parser import GRAMMAR
from gvdebug.languages.gft.program import load
from gvdebug.samples import shipped

LANGUAGE = Language(
    name="gft",
    title="Gradual Featherweight Typestate",
    grammar=GRAMMAR,
    load=load,
    lexer="gvdebug.languages.gft.lexer:GftLexer",
    rules=Path(__file__).with_name("rules.toml"),
    samples=shipped("gft"),
)
