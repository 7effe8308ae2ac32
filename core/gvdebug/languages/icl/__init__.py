"""Core Ironclad, by Osera, Eisenberg, DeLozier, Nagarakatte, Martin and Zdancewic: no pointer outlives its referent."""

from pathlib import Path

from gvdebug.calculus import Language
from gvdebug.languages.icl.parser import GRAMMAR
from gvdebug.languages.icl.program import load
from gvdebug.samples import shipped

LANGUAGE = Language(
    name="icl",
    title="Core Ironclad",
    grammar=GRAMMAR,
    load=load,
    lexer="gvdebug.languages.icl.lexer:IclLexer",
    rules=Path(__file__).with_name("rules.toml"),
    samples=shipped("icl"),
    permissions_title="Pointer lifetimes",
)
