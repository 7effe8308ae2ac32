"""All that the author of a language imports. `docs/adding-a-language.md` is the guide."""

from gvdebug.engine.bigstep import BigStepProgram, Finished, Open
from gvdebug.engine.observer import Move, Observer
from gvdebug.engine.outline import Lazy, Mark, Node, drawn_from, spine
from gvdebug.engine.protocol import Choice, Frame, History, Language, Listing, ListingLine, Program, Slot
from gvdebug.engine.report import Report
from gvdebug.engine.stops import LimitReached, Stuck, Violation
from gvdebug.engine.values import UNSET, Cell, Holder, Ref, bounded, parse_int
from gvdebug.engine.verdict import Goal, Verdict
from gvdebug.errors import Rejected
from gvdebug.parsing.grammar import Grammar, Word
from gvdebug.parsing.syntax_errors import syntax_error
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Source, Span

__all__ = [
    "UNSET",
    "BigStepProgram",
    "Cell",
    "Choice",
    "Diagnostic",
    "Finished",
    "Frame",
    "Goal",
    "Grammar",
    "History",
    "Holder",
    "Language",
    "Lazy",
    "LimitReached",
    "Listing",
    "ListingLine",
    "Mark",
    "Move",
    "Node",
    "Observer",
    "Open",
    "Program",
    "Ref",
    "Rejected",
    "Report",
    "Slot",
    "Source",
    "Span",
    "Stuck",
    "Verdict",
    "Violation",
    "Word",
    "bounded",
    "drawn_from",
    "parse_int",
    "spine",
    "syntax_error",
]
