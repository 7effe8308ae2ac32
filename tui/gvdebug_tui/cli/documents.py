"""The JSON that `run` and `check` print. `docs/command-line.md` describes it, and it must stay compatible."""

from collections.abc import Iterable
from typing import Any

from gvdebug.engine.causes import Story
from gvdebug.engine.endings import Failure
from gvdebug.engine.reply import story_json
from gvdebug.engine.session import Session
from gvdebug.engine.verdict import Verdict
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Span


def checked(verdict: Verdict, diagnostics: Iterable[Diagnostic]) -> dict[str, Any]:
    return {
        "outcome": "accepted" if verdict.accepted else "rejected",
        **({"verified": True} if verdict.accepted else {}),
        "diagnostics": [_diagnostic(each) for each in diagnostics],
        "runtime_checks": [{**_place(goal.span), "check": goal.text} for goal in verdict.runtime_checks],
        "proved": len(verdict.goals) - len(verdict.runtime_checks),
    }


def refused(diagnostics: Iterable[Diagnostic]) -> dict[str, Any]:
    found = [_diagnostic(each) for each in diagnostics]
    return {"outcome": "rejected", "steps": 0, "failure": None, "values": {}, "diagnostics": found}


def ran(
    session: Session, story: Story | None, values: dict[str, str], diagnostics: Iterable[Diagnostic]
) -> dict[str, Any]:
    failure, limit = session.failure, session.limit
    document: dict[str, Any] = {
        "outcome": session.status,
        "steps": session.position,
        "failure": {**_failure(failure), **story_json(story)} if failure and story else None,
        "values": values,
        "diagnostics": [_diagnostic(each) for each in diagnostics],
    }
    if result := session.program.result(session.state):
        document["result"] = result
    if limit:
        document["limit"] = {"which": limit.which, "message": limit.message}
    if session.options.monitor:
        violation = None
        if failure and failure.violation:
            violation = {"clause": failure.stuck.premise, "step": failure.step, **_failure(failure)}
        document["monitor"] = {"states": session.position + 1, "violation": violation}
    return document


def _place(span: Span) -> dict[str, int]:
    return {"line": span.line, "column": span.column}


def _diagnostic(found: Diagnostic) -> dict[str, Any]:
    """The notes are in the message too, so that a reader of that key alone misses nothing."""
    message = "; ".join((found.message, *found.notes))
    return {"severity": found.severity, **_place(found.span), "rule": found.rule, "message": message}


def _failure(failure: Failure) -> dict[str, Any]:
    stuck = failure.stuck
    return {
        "rule": failure.rule,
        **_place(failure.span),
        "message": stuck.message,
        "premise": stuck.premise,
        "condition": stuck.condition,
        "wanted": stuck.wanted or None,
        "found": stuck.found or None,
    }
