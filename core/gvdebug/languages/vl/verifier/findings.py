"""What verification finds: goals, errors, dead ends, and the static states that it passed through."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, IntEnum
from typing import NamedTuple

from gvdebug.calculus import Diagnostic, Span
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier.path import Path


class Phase(Enum):
    BEFORE = "before the statement"
    TEST = "at the loop's test"
    AGAIN = "after the loop's body"
    END = "at the end of the body"


class Point(NamedTuple):
    """Where a step of the run can stand. The owner of the end of the top level is `None`."""

    owner: s.Statement | s.Method | None
    phase: Phase = Phase.BEFORE


class Site(NamedTuple):
    """Where goals arise: under which rule, at which step, and where and why to say that they did."""

    rule: str
    point: Point
    step: Span
    span: Span
    purpose: str = ""
    """Follows the goal in a message: ` for the postcondition`."""


class Obligation(NamedTuple):
    """A goal. `kind` and `premise` are the name and the span of the premise that checks it at run time."""

    site: Site
    kind: str
    premise: Span
    text: str


class Outcome(IntEnum):
    """The worst over all paths counts."""

    PROVED = 0
    ASSUMED = 1
    REJECTED = 2


class DeadEnd(NamedTuple):
    """A path whose facts became unsatisfiable. It is an error only if no other path gets through."""

    site: Site
    error: str
    warning: str
    path: Path
    """As it was just before."""
    obligation: Obligation | None = None


class Findings:
    def __init__(self) -> None:
        self.outcomes: dict[Obligation, Outcome] = {}
        self.diagnostics: dict[tuple[Span, str], Diagnostic] = {}
        self.errors = 0
        self.dead_ends: list[DeadEnd] = []
        """Those of the body that is being verified."""
        self.before: dict[Point, list[Path]] = {}
        self.after: dict[s.Statement, list[Path]] = {}
        self.entry: dict[s.Method, list[Path]] = {}
        self.evidence: dict[Point, dict[Path, Path]] = defaultdict(dict)
        """φm of GImplGrad: each path that assumed a goal at the point, as it was after the last one."""

    def meet(self, obligation: Obligation, outcome: Outcome) -> None:
        if outcome >= self.outcomes.get(obligation, outcome):
            self.outcomes[obligation] = outcome

    def goals_at(self, point: Point) -> list[Obligation]:
        return [each for each in self.outcomes if each.site.point == point]

    def report(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.setdefault((diagnostic.span, diagnostic.message), diagnostic)
        self.errors += diagnostic.severity == "error"

    def warn(self, site: Site, message: str) -> None:
        self.report(Diagnostic(site.rule, site.span, message, "warning"))


def copies(paths: Iterable[Path]) -> list[Path]:
    return [path.copy() for path in paths]
