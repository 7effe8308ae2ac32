"""Pieces of the builders that `Grammar.parse` calls."""

from collections.abc import Iterable
from typing import Any, TypeVar

from gvdebug.text.source import Source, Span

T = TypeVar("T")


def as_tuple(builder: object, span: Span, *children: Any) -> tuple[Any, ...]:
    """The method for a rule that is a repetition, whose value must be a sequence even of one child."""
    return children


def of_kind(kind: type[T], children: Iterable[object]) -> tuple[T, ...]:
    """From a repetition of several kinds, such as the members of a class, those of one."""
    return tuple(child for child in children if isinstance(child, kind))


def closing_bracket(source: Source, span: Span) -> Span:
    return source.span(span.end - 1, span.end)
