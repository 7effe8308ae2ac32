"""The condition of a breakpoint: comparisons of paths and of values as they print."""

import operator
import re
from collections.abc import Callable
from pathlib import Path as File
from typing import TypeAlias

from gvdebug.engine.paths import Path
from gvdebug.engine.values import parse_int
from gvdebug.errors import CommandError, Rejected
from gvdebug.parsing.grammar import Grammar, Word
from gvdebug.text.source import Source, Span

Printed: TypeAlias = int | str | None
"""A number, or else the text that a value prints as; `None` for a path that cannot be read."""
Reader: TypeAlias = Callable[[Path], Printed]
Condition: TypeAlias = Callable[[Reader], bool]

_GRAMMAR = Grammar(
    File(__file__).with_name("conditions.lark"),
    words={"OPERAND": "a path or a value", "RELATION": "a comparison", "$END": "the end of the condition"},
)
_INTEGER = re.compile(r"-?[0-9]+")
_CONSTANTS = ("true", "false", "null", "nil", "void")
_EQUALITIES = {"=": operator.eq, "==": operator.eq, "!=": operator.ne, "≠": operator.ne}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "≤": operator.le, "≥": operator.ge}


def parse_condition(text: str) -> Condition:
    """Raises `CommandError`."""
    try:
        condition: Condition = _GRAMMAR.parse(Source("condition", text), _Builder())
    except Rejected as rejected:
        raise CommandError(f"in the condition `{text}`: {rejected.diagnostics[0].message}") from None
    return condition


class _Builder:
    def either(self, span: Span, *parts: Condition) -> Condition:
        return lambda read: any(part(read) for part in parts)

    def both(self, span: Span, *parts: Condition) -> Condition:
        return lambda read: all(part(read) for part in parts)

    def negation(self, span: Span, part: Condition) -> Condition:
        return lambda read: not part(read)

    def truth(self, span: Span, word: Word) -> Condition:
        operand = _operand(word.text)
        return lambda read: operand(read) == "true"

    def comparison(self, span: Span, first: Word, relation: Word, second: Word) -> Condition:
        left, right = _operand(first.text), _operand(second.text)
        equality, order = _EQUALITIES.get(relation.text), _ORDERS.get(relation.text)

        def holds(read: Reader) -> bool:
            a, b = left(read), right(read)
            if order:
                return isinstance(a, int) and isinstance(b, int) and order(a, b)
            return bool(equality and a is not None and b is not None and equality(a, b))

        return holds


def _operand(text: str) -> Callable[[Reader], Printed]:
    if _INTEGER.fullmatch(text):
        number = parse_int(text)
        return lambda read: number
    if any(mark in text for mark in "^@[") or ("#" in text and "." not in text):
        return lambda read: text
    path = Path.parse(text)
    otherwise = text if text in _CONSTANTS else None
    return lambda read: otherwise if (value := read(path)) is None else value
