"""What it means for two programs to go wrong in the same way."""

import re
from typing import NamedTuple

from gvdebug.engine.protocol import Language
from gvdebug.engine.session import Options, Session, load_program
from gvdebug.errors import InputError, Rejected
from gvdebug.text.source import Source


class Symptom(NamedTuple):
    rule: str
    kind: tuple[object, ...]
    """The failed premise and the kind of its nearest cause; for a static error, the gist of its message."""
    place: tuple[object, ...]
    """Comparable between texts that differ only by blanks."""
    cost: int
    """The steps to the failure, or the number of errors."""

    def same_as(self, other: "Symptom", *, moved: bool = False) -> bool:
        return (self.rule, self.kind) == (other.rule, other.kind) and (moved or self.place == other.place)


def dynamic_symptoms(language: Language, source: Source, options: Options) -> list[Symptom]:
    """The failure of the run, if there is one."""
    try:
        session = Session(language, source, options)
    except (Rejected, InputError):
        return []
    session.execute("goto end")
    failure, story = session.failure, session.why()
    if not failure or not story:
        return []
    detail = failure.stuck.detail
    kind = failure.stuck.premise, story.causes[0].kind if story.causes else None
    return [
        Symptom(failure.rule, kind, (failure.span.line, failure.span.column, detail and detail.start), failure.step)
    ]


def static_symptoms(language: Language, source: Source) -> list[Symptom]:
    """The errors of `check`, in order."""
    try:
        diagnostics, runs = load_program(language, source).verdict.diagnostics, True
    except Rejected as rejected:
        diagnostics, runs = rejected.diagnostics, False
    errors = [each for each in diagnostics if each.severity == "error"]
    return [
        Symptom(each.rule, (runs, _gist(each.message)), (each.span.line, each.span.column), len(errors))
        for each in errors
    ]


def _gist(message: str) -> str:
    """What follows a colon is particulars, such as a counter-model, that change as the program shrinks."""
    return re.sub(r"\s+|[0-9]+", "", re.split(r"[:;] ", message, maxsplit=1)[0])
