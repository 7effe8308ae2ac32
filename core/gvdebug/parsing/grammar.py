"""A Lark grammar whose syntax tree is built while parsing, with a span for each node."""

import os
import re
import sys
import threading
import zlib
from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from gvdebug.errors import Rejected
from gvdebug.limits import MAX_NESTING, MAX_TREE_DEPTH
from gvdebug.parsing.syntax_errors import stray_character, syntax_error, unexpected_token
from gvdebug.text.source import FILE_START, Source, Span

_BRACKETS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_make = tuple.__new__  # skips a named tuple's own `__new__`, which would be a fifth of the time to parse


class Word(NamedTuple):
    """A token of a named terminal."""

    text: str
    span: Span


class Shape(NamedTuple):
    """A node of the concrete syntax tree, for tools that know no language. A token has no parts."""

    rule: str
    start: int
    end: int
    parts: "tuple[Shape, ...]"


class _Built(NamedTuple):
    value: Any
    span: Span | None
    depth: int


class Grammar:
    """An LALR(1) grammar in Lark's notation, starting at the rule `start`.

    Keywords are reserved everywhere. `reserved` adds those that no rule uses. `words` says what to call a
    terminal in a syntax error (`{"INT": "a number"}`); a literal one is called by its text. `brackets` adds
    to `( [ {` the tokens that open (1) or close (-1) a level of nesting.
    """

    def __init__(
        self,
        path: Path,
        *,
        words: Mapping[str, str] | None = None,
        reserved: Collection[str] = (),
        brackets: Mapping[str, int] | None = None,
        syntax_rule: str = "Syntax",
    ) -> None:
        self._path = path
        self._words = {"NAME": "a name", "$END": "the end of the file", **(words or {})}
        self._reserved = frozenset(reserved)
        self._brackets = {**_BRACKETS, **(brackets or {})}
        self._syntax_rule = syntax_rule

    def parse(self, source: Source, builder: object) -> Any:
        """Return what `builder.start` returns, or raise `Rejected`.

        At each reduction of `rule` (or of its alias) this calls `builder.rule(span, *children)`. A child is the
        value of an inner rule, `None` for an absent `[symbol]`, or a `Word` for a terminal that the grammar
        declares or imports under a name with no leading underscore. Other tokens count only for the span. A rule
        with no method has the value of its only child, or else the list of its children.
        """

        def build(rule: str, span: Span, children: list[Any]) -> Any:
            method = getattr(builder, rule, None)
            if method:
                return method(span, *children)
            return children[0] if len(children) == 1 else children

        return self._parse(source, build, self._named_terminals)

    def shape(self, source: Source) -> Shape:
        """The concrete syntax tree, with every token. Raises `Rejected`."""

        def part(child: Word | Shape) -> Shape:
            return Shape("", child.span.start, child.span.end, ()) if isinstance(child, Word) else child

        def build(rule: str, span: Span, children: list[Any]) -> Shape:
            return Shape(rule, span.start, span.end, tuple(part(child) for child in children if child is not None))

        shape: Shape = self._parse(source, build, {terminal.name for terminal in self._lark.terminals})
        return shape

    def _parse(self, source: Source, build: Callable[[str, Span, list[Any]], Any], kept: Collection[str]) -> Any:
        parser = self._lark.parse_interactive(source.text)
        _reducer.current = _Reduction(build, kept, self._syntax_rule)
        depth, last = 0, None
        try:
            for token in parser.iter_parse():
                depth += self._brackets.get(token, 0)
                if depth > MAX_NESTING:
                    raise self._reject(_span(token), f"brackets are nested more than {MAX_NESTING} deep")
                if token in self._reserved:
                    raise self._reject(_span(token), f"`{token}` is a reserved word")
                last = token
            return parser.feed_eof(last).value
        except UnexpectedCharacters as error:
            raise self._reject(*stray_character(source, error.pos_in_stream or 0)) from None
        except UnexpectedToken as error:
            spellings = {each.name: each.pattern.value for each in self._lark.terminals if each.pattern.type == "str"}
            span = _span(error.token) if last else FILE_START
            found = None if error.token.type == "$END" else str(error.token)
            raise self._reject(
                *unexpected_token(source, span, found, parser.accepts(), self._words, spellings)
            ) from None
        finally:
            del _reducer.current

    def _reject(self, span: Span, message: str) -> Rejected:
        return syntax_error(span, message, self._syntax_rule)

    @cached_property
    def _text(self) -> str:
        return self._path.read_text(encoding="utf-8")

    @cached_property
    def _named_terminals(self) -> frozenset[str]:
        imports = " ".join(re.findall(r"^%import\b.*", self._text, re.MULTILINE))
        declared = re.findall(r"^[ \t]*([A-Z]\w*)(?:\.-?\d+)?\s*:", self._text, re.MULTILINE)
        return frozenset([*declared, *re.findall(r"\b[A-Z][A-Z_0-9]*\b", imports)])

    @cached_property
    def _lark(self) -> Lark:
        return Lark(
            self._text,
            parser="lalr",
            lexer="basic",
            keep_all_tokens=True,
            transformer=_Callbacks(),
            import_paths=[str(Path(__file__).parent)],
            cache=_cache_file(self._path),
        )


class _Reduction(NamedTuple):
    build: Callable[[str, Span, list[Any]], Any]
    kept: Collection[str]
    syntax_rule: str

    def reduce(self, rule: str, parts: list[Any]) -> _Built:
        children: list[Any] = []
        first = last = None
        depth = 0
        for part in parts:
            if part is None:
                children.append(None)
                continue
            if type(part) is Token:
                span = _span(part)
                if part.type in self.kept:
                    children.append(_make(Word, (str(part), span)))
            else:
                value, span, below = part
                children.append(value)
                if below > depth:
                    depth = below
            if span:
                first, last = first or span, span
        whole = _make(Span, (first[0], last[1], first[2], first[3])) if first and last else None
        if depth >= MAX_TREE_DEPTH:
            message = f"this chain of operators or statements is more than {MAX_TREE_DEPTH:,} levels deep"
            raise syntax_error(whole or FILE_START, message, self.syntax_rule)
        return _make(_Built, (self.build(rule, whole or FILE_START, children), whole, depth + 1))


class _Callbacks:
    """Lark binds its callbacks once, to a parser that all threads share; these pass on to the thread's own parse."""

    def __default__(self, rule: str, parts: list[Any], meta: object) -> Any:
        if rule[0] == "_":
            return Tree(rule, parts)  # Lark splices these into their parent
        return _reducer.current.reduce(str(rule), parts)


_reducer = threading.local()


def _span(token: Token) -> Span:
    return _make(Span, (token.start_pos, token.end_pos, token.line, token.column))


def _cache_file(grammar: Path) -> str | bool:
    """Lark's cache is a pickle, so it is used only in a folder of this user's that nobody else can write to."""
    from platformdirs import user_cache_path

    try:
        folder = user_cache_path("gvdebug")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return False
    if hasattr(os, "getuid") and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return False
    installation = zlib.crc32(os.fsencode(grammar) + sys.version.encode())
    return str(folder / f"{grammar.parent.name}-{installation:08x}.lark-tables")
