"""Making and ordering the errors of a static semantics."""

from collections.abc import Iterable

from gvdebug.errors import Rejected
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Span


def error(rule: str, span: Span, message: str, help: str = "", *, wanted: str = "", found: str = "") -> Diagnostic:
    labelled = ("wanted", wanted), ("found", found), ("help", help)
    return Diagnostic(rule, span, message, notes=tuple(f"{label}: {text}" for label, text in labelled if text))


def warning(rule: str, span: Span, message: str, help: str = "") -> Diagnostic:
    return error(rule, span, message, help)._replace(severity="warning")


def refusal(rule: str, span: Span, message: str, help: str = "", *, wanted: str = "", found: str = "") -> Rejected:
    """The error to raise where it ends the checking of one declaration or one body."""
    return Rejected([error(rule, span, message, help, wanted=wanted, found=found)])


def in_source_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda each: (each.span.line, each.span.column))
