"""Values and terms as text."""

from collections.abc import Iterable, Iterator

from gvdebug.languages.jrw.state import BULLET, Value
from gvdebug.languages.jrw.syntax import (
    AnnotatedExpression,
    AnnotatedStatement,
    Assignment,
    Block,
    Call,
    Cast,
    ExpressionPlaceholder,
    FieldRead,
    FieldWrite,
    If,
    New,
    Null,
    Return,
    Seq,
    Skip,
    StatementPlaceholder,
    Term,
    Variable,
)
from gvdebug.text.display import shorten

_TEXT_WIDTH = 56
_TEXT_DEPTH = 12


def show_value(v: Value) -> str:
    """A value as the paper writes it."""
    return "•" if v is BULLET else "null" if v is None else str(v)


def show_term(term: Term) -> str:
    """The start of a term, with its shorthands written out, in time that does not depend on its size."""
    text = ""
    for word in _words(term, _TEXT_DEPTH):
        text += word
        if len(text) > _TEXT_WIDTH:
            break
    return shorten(text, _TEXT_WIDTH)


def _words(term: Term, depth: int) -> Iterator[str]:
    for piece in _pieces(term):
        if isinstance(piece, str):
            yield piece
        elif depth:
            yield from _words(piece, depth - 1)
        else:
            yield "…"


def _pieces(term: Term) -> Iterator[str | Term]:
    parts = term.parts
    match term:
        case Null():
            yield "null"
        case Variable():
            yield term.name
        case FieldRead():
            yield from (*_receiver(parts[0]), ".", term.name)
        case Call():
            yield from (*_receiver(parts[0]), ".", term.name, "(")
            yield from _separated(parts[1:], ", ", ")")
        case New():
            yield f"new {term.cls}("
            yield from _separated(parts, ", ", ")")
        case Cast():
            yield from (f"({term.cls}) ", parts[0])
        case ExpressionPlaceholder():
            yield "_"
        case Skip():
            yield "skip;"
        case Return():
            yield from ("return ", parts[0], ";")
        case If():
            yield from ("if (", parts[0], " == ", parts[1], ") { ", parts[2], " } else { ", parts[3], " }")
        case Assignment():
            yield from (term.name, " = ", parts[0], ";")
        case FieldWrite():
            yield from (*_receiver(parts[0]), ".", term.name, " = ", parts[1], ";")
        case Block():
            yield from (f"{term.cls} {term.name} in {{ ", parts[0], " }")
        case Seq():
            yield from (*_grouped(parts[0]), " ", parts[1])
        case StatementPlaceholder():
            yield "_;"
        case AnnotatedExpression() | AnnotatedStatement():
            yield "/*@ "
            yield from _separated(parts[1:], " | ", " @*/ ")
            yield from _grouped(parts[0])


def _receiver(term: Term) -> tuple[str | Term, ...]:
    return ("(", term, ")") if isinstance(term, Cast | AnnotatedExpression) else (term,)


def _grouped(term: Term) -> tuple[str | Term, ...]:
    return ("{ ", term, " }") if isinstance(term, Seq) else (term,)


def _separated(terms: Iterable[Term], separator: str, end: str) -> Iterator[str | Term]:
    for index, term in enumerate(terms):
        yield from (separator, term) if index else (term,)
    yield end
