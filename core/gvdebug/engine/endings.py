"""Why a run goes no further."""

from typing import Any, Literal, NamedTuple, TypeAlias

from gvdebug.engine.protocol import Program
from gvdebug.engine.stops import Stuck, Violation
from gvdebug.text.source import FILE_START, Span

Status: TypeAlias = Literal["paused", "failed", "finished", "limit"]


class Failure(NamedTuple):
    """A step that cannot be taken, at position `step`."""

    step: int
    rule: str
    span: Span
    stuck: Stuck
    violation: bool = False
    """The step can be taken, but leads to a state that breaks the invariant; `stuck.premise` is the clause."""

    @property
    def message(self) -> str:
        return self.stuck.message

    @property
    def premise(self) -> str:
        return self.stuck.premise

    @classmethod
    def of(cls, program: Program[Any], step: int, state: Any, reason: Stuck | Violation) -> "Failure":
        span = program.span(state)
        rule = program.rule(state) if span else ""
        if isinstance(reason, Violation):
            message = f"the invariant is broken ({reason.clause}): {reason.message}"
            return cls(step, rule, span or FILE_START, Stuck(reason.clause, reason.clause, message), violation=True)
        return cls(step, reason.rule or rule, reason.span or span or FILE_START, reason.with_traceback(None))


class Limit(NamedTuple):
    """A bound that the step at position `step` would pass: `steps`, `frames` or `integer`."""

    step: int
    which: str
    message: str
