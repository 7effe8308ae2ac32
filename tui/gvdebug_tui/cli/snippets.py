"""Errors, failures and causes for a person: the line, a caret under the place, and what was wanted."""

import unicodedata
from collections.abc import Iterable

from gvdebug.engine.causes import Story
from gvdebug.engine.endings import Failure
from gvdebug.engine.session import Session
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.display import count, printable, shorten
from gvdebug.text.source import Source, Span
from gvdebug_tui.cli.console import line, paint

_WIDTH = 110
_CONTEXT = 30
_TAB = " " * 4


def diagnostic(source: Source, found: Diagnostic) -> list[str]:
    colour = "red" if found.severity == "error" else "yellow"
    heading = line(paint(f"{found.severity}[{found.rule}]", colour), paint(f": {found.message}"))
    return [heading, *_snippet(source, found.span, colour=colour), *_notes(source, found.notes), ""]


def failure(source: Source, failed: Failure, story: Story | None = None) -> list[str]:
    stuck, span = failed.stuck, failed.span
    detail = stuck.detail or span
    heading = line(paint(f"failed[{failed.rule}]", "red"), paint(f": {stuck.message}"))
    if detail == span or (span.start <= detail.start < span.end and source.locate(detail.start)[0] == span.line):
        lines = _snippet(source, detail.at(span), stuck.condition)
    else:
        lines = _snippet(source, span) + _snippet(source, detail, stuck.condition)
    facts = (("wanted", stuck.wanted), ("found", stuck.found))
    lines += _notes(source, (f"{label}: {text}" for label, text in facts if text))
    return [heading, *lines, *(causes(source, story) if story else ())]


def causes(source: Source, story: Story) -> list[str]:
    lines: list[str] = [paint("why, nearest first:", "cyan")] if story.causes else []
    for cause in story.nearest:
        lines.append(line("  ", paint(f"step {cause.step:,}"), f": {cause.message}"))
        lines.append(_numbered(source, cause.line, shorten(_code(source, cause.line).strip(), _WIDTH), indent="    "))
    if story.more:
        lines.append(f"  and {count(story.more, 'earlier step')}")
    if story.help:
        lines.append(line(paint("help", "green"), f": {story.help}"))
    return lines


def position(session: Session) -> list[str]:
    """Where a session stands."""
    at, failed = f"step {session.position:,}", session.failure
    if failed and failed.step == session.position:
        return [f"{at}: a check fails", *failure(session.source, failed)]
    if session.limit:
        return [f"{at}: {session.limit.message}"]
    if not session.span:
        return [f"{at}: {'ended in an error' if failed else 'finished'}"]
    number = session.span.line
    code = shorten(_code(session.source, number).strip(), _WIDTH)
    return [f"{at}: {session.rule} is next", _numbered(session.source, number, code)]


def _snippet(source: Source, span: Span, label: str = "", colour: str = "red") -> list[str]:
    code, start_of_line = _code(source, span.line), source.offset(span.line)
    first = span.start - start_of_line if span.start >= start_of_line else span.column - 1
    last = min(len(code.rstrip()), span.end - start_of_line)
    before, marked, after = code[:first], code[first:last], code[max(first, last) :]
    if len(code) > _WIDTH:
        before = before if len(before) <= _CONTEXT else "…" + before[-_CONTEXT:]
        after = shorten(after, _CONTEXT) if len(marked) <= _WIDTH else ""
        marked = shorten(marked, _WIDTH)
    margin = _margin(source)
    carets = paint(f"{'^' * max(1, _cells(marked))} {label}".rstrip(), colour)
    return [
        line(margin, paint("-->", "blue"), f" {source.name}:{span.line}:{span.column}"),
        line(margin, paint(" |", "blue")),
        _numbered(source, span.line, before + marked + after),
        line(margin, paint(" |", "blue"), " " * (1 + _cells(before)), carets),
    ]


def _notes(source: Source, notes: Iterable[str]) -> list[str]:
    return [line(_margin(source), paint(" =", "blue"), f" {note}") for note in notes]


def _numbered(source: Source, number: int, code: str, indent: str = "") -> str:
    return line(indent, paint(f"{number:>{len(_margin(source))}} |", "blue"), " ", code.replace("\t", _TAB).rstrip())


def _code(source: Source, number: int) -> str:
    return printable(source.lines[number - 1])


def _margin(source: Source) -> str:
    return " " * len(str(len(source.lines)))


def _cells(text: str) -> int:
    """The width on a terminal."""
    shown = (each for each in text.replace("\t", _TAB) if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in shown)
