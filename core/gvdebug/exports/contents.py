"""What a report says, whatever its format."""

import re
import shlex
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from gvdebug.engine.causes import Story
from gvdebug.engine.endings import Failure
from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.reply import Note
from gvdebug.engine.report import Report
from gvdebug.engine.session import Session
from gvdebug.engine.view import View
from gvdebug.exports.clipping import one_line
from gvdebug.limits import DEFAULT_MAX_STEPS
from gvdebug.text.display import count
from gvdebug.text.source import Source, Span

SIGNS = {Mark.HOLDS: "✓", Mark.FAILS: "✗", Mark.ASSUMED: "?", Mark.OPEN: "○", Mark.CHANGED: "*"}
NOTES_LISTED = 20
NOTE_WIDTH = 1000

_COMMANDS_LISTED = 30
_CONTEXT_LINES = 4
_LINE_WIDTH = 160


class Excerpt(NamedTuple):
    """The characters `start:end` of the source, which are a line or, of a long line, a part."""

    line: int
    start: int
    end: int
    before: str = ""
    after: str = ""
    """`…` at an end where the line goes on."""


def view_at(session: Session, position: int) -> View:
    elsewhere = copy(session)
    elsewhere.land(session.timeline.forward(0, position))
    return View(elsewhere)


def derivation_of(session: Session) -> tuple[View, Node | None]:
    """The derivation at the session's position or, at an end that has none, that of the last step."""
    view = View(session)
    if view.derivation is None and view.position:
        view = view_at(session, view.position - 1)
    return view, view.derivation


def file_name(session: Session) -> str:
    """Without its folder, which might name the user. A recording may come from any operating system."""
    return one_line(re.split(r"[/\\]", session.source.name)[-1], 120)


def outcome(view: View) -> str:
    """`ESAssert failed at step 14, line 20`."""
    if view.failure:
        failure = view.failure
        return f"{failure.rule or 'the run'} failed at step {failure.step:,}, line {failure.span.line}"
    if view.span is None:
        return f"finished after {count(view.position, 'step')}"
    return f"{'stopped by a limit' if view.limit else 'paused'} at step {view.position:,}, line {view.span.line}"


def facts(view: View) -> list[tuple[str, str]]:
    """What there is to say of the outcome, each under its label."""
    if view.failure:
        stuck = view.failure.stuck
        said = [("Failure", stuck.message), ("Premise", stuck.condition)]
        said += [("Wanted", stuck.wanted), ("Found", stuck.found), ("Static check", _foreseen(view, view.failure))]
    elif view.limit:
        said = [("Limit", view.limit.message)]
    else:
        said = [("Last step", view.sentence if view.position else ""), ("Next rule", view.rule or "")]
        said += [] if view.span else [("Result", view.program.result(view.state) or "")]
    return [(label, one_line(text)) for label, text in said if text]


def _foreseen(view: View, failure: Failure) -> str:
    """What the static semantics had said of the failed premise or, failing that, of the program."""
    verdict, proved = view.program.verdict, None
    # A premise within a predicate has no answer of its own, so the innermost answer on the way down to it counts.
    step = place = view.program.span(view.state)
    node = Report(view.program, view.state).derivation() if step else None
    while node and step:
        place = node.span or place
        answer = verdict.proved(step, place or step, node.name or node.rule)
        proved = proved if answer is None else answer
        node = next((each for each in node.children if each.mark is Mark.FAILS), None)
    if proved is False:
        return "this premise was left to run time"
    errors = [each for each in verdict.diagnostics if each.severity == "error"]
    if not errors:
        return "this premise was proved" if proved else "the program is accepted"
    lines = {each.line for each in (failure.stuck.detail, failure.span) if each}
    error = next((each for each in errors if each.span.line in lines), errors[0])
    return f"the program is rejected by {error.rule} on line {error.span.line}: {error.message}"


def subject_of(story: Story, view: View) -> str:
    """The sentence that opens the causes, unless it would only repeat the failure."""
    repeats = view.failure and story.subject == view.failure.message
    return "" if repeats else one_line(story.subject)


def at_failure(session: Session) -> Session:
    """In a calculus that goes on from a failure, a report on a later position is about the failure."""
    if not session.failure:
        return session
    there = copy(session)
    there.land(session.failure.step)
    return there


def listed_notes(session: Session) -> tuple[Sequence[Note], str]:
    """The notes that a report has room for, and a sentence on any others."""
    more = len(session.notes) - NOTES_LISTED
    return session.notes[:NOTES_LISTED], f"{count(more, 'more note')} left out." if more > 0 else ""


def command_line(session: Session) -> str:
    """The shell command that opens the program at the session's position."""
    name, options = file_name(session), session.options
    words = ["gvdebug", f"./{name}" if name.startswith("-") or "." not in name else name]
    words += [] if name.lower().endswith(f".{session.language.name}") else ["--language", session.language.name]
    words += ["--rewrite", str(options.rewrite)] if options.rewrite else []
    words += ["--monitor"] if options.monitor else []
    words += ["--max-steps", str(session.timeline.max_steps)] if session.timeline.max_steps != DEFAULT_MAX_STEPS else []
    return shlex.join([*words, "--ex", f"goto {session.position}"])


def commands_given(session: Session) -> list[str]:
    log = session.log
    earlier = len(log) - _COMMANDS_LISTED
    lines = [f"{each}  → step {each.step:,}" for each in log[-_COMMANDS_LISTED:]]
    return [f"({count(earlier, 'earlier command')} left out)"] * (earlier > 0) + [one_line(each, 200) for each in lines]


def line_count(source: Source) -> int:
    return len(source.lines) - source.text.endswith("\n")


def excerpt(source: Source, line: int, column: int = 1) -> Excerpt:
    """A line or, if it is long, its part around a column."""
    first, length = source.offset(line), len(source.lines[line - 1])
    start = max(0, min(column - _LINE_WIDTH // 2, length - _LINE_WIDTH))
    end = min(length, start + _LINE_WIDTH)
    return Excerpt(line, first + start, first + end, "…" * (start > 0), "…" * (end < length))


def excerpts_around(source: Source, span: Span) -> list[Excerpt]:
    last = max(span.line, min(line_count(source), span.line + _CONTEXT_LINES))
    lines = range(max(1, span.line - _CONTEXT_LINES), last + 1)
    return [excerpt(source, line, span.column if line == span.line else 1) for line in lines]
