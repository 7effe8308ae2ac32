"""What the static semantics says about a place in a program."""

from typing import Literal, NamedTuple

from gvdebug.text.source import Span


class Diagnostic(NamedTuple):
    """An error or a warning under the name of its rule.

    Each of `notes` is a further line that starts with its label: `known: x ≠ null`, `help: add acc(x.f)`.
    """

    rule: str
    span: Span
    message: str
    severity: Literal["error", "warning"] = "error"
    notes: tuple[str, ...] = ()
