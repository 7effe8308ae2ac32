"""The condition of a breakpoint: comparisons of paths and of values as they print."""

import operator
import re
from collections.abc import Callable
from pathlib import Path as File
from typing import Any, TypeAlias

from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.protocol import Program
from gvdebug.engine.values import parse_int
from gvdebug.errors import CommandError, Rejected
from gvdebug.parsing.grammar import Grammar, Word
from gvdebug.text.source import Source, Span

Condition: TypeAlias = Callable[[Program[Any], Any], bool]
_Operand: TypeAlias = Callable[[Program[Any], Any], int | str | None]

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
        return lambda program, state: any(part(program, state) for part in parts)

    def both(self, span: Span, *parts: Condition) -> Condition:
        return lambda program, state: all(part(program, state) for part in parts)

    def negation(self, span: Span, part: Condition) -> Condition:
        return lambda program, state: not part(program, state)

    def truth(self, span: Span, word: Word) -> Condition:
        operand = _operand(word.text)
        return lambda program, state: operand(program, state) == "true"

    def comparison(self, span: Span, first: Word, relation: Word, second: Word) -> Condition:
        left, right = _operand(first.text), _operand(second.text)
        equality, order = _EQUALITIES.get(relation.text), _ORDERS.get(relation.text)

        def holds(program: Program[Any], state: Any) -> bool:
            a, b = left(program, state), right(program, state)
            if order:
                return isinstance(a, int) and isinstance(b, int) and order(a, b)
            return bool(equality and a is not None and b is not None and equality(a, b))

        return holds


def _operand(text: str) -> _Operand:
    """An operand is a number, or else the text that it prints as, or `None` where it cannot be read."""
    if _INTEGER.fullmatch(text):
        number = parse_int(text)
        return lambda program, state: number
    if any(mark in text for mark in "^@[") or ("#" in text and "." not in text):
        return lambda program, state: text
    path = Path.parse(text)
    otherwise = text if text in _CONSTANTS else None

    def value(program: Program[Any], state: Any) -> int | str | None:
        slot = path.read(program, state)
        if isinstance(slot, Unreadable):
            return otherwise
        return slot.value if type(slot.value) is int else program.show(state, slot.value)

    return value
