"""Running a piece of a rule on each path: splitting, dropping, merging and the limit."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from gvdebug.calculus import Diagnostic, Span
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.merging import merge
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import Term
from gvdebug.languages.vl.verifier.unmerging import where_provable

T = TypeVar("T")

MAX_PATHS = 1024
"""The most paths that may reach one point of a body unmerged."""
KEPT_APART = 8
"""Merging begins only above this. So few paths are quick, and each has a formula that is easy to read."""


class Split(Exception):
    """The action cannot go on until the path knows whether a condition holds."""

    def __init__(self, condition: Term) -> None:
        self.condition = condition


class PathEnds(Exception):
    """At an error or a dead end, which has been reported."""


class TooManyPaths(Exception):
    pass


def too_many_paths(rule: str, span: Span) -> Diagnostic:
    message = f"verification stops here: there are more than {MAX_PATHS:,} paths that hold different permissions"
    advice = "help: name the permissions before the branches, or move some branches into a method of their own"
    return Diagnostic(rule, span, message, notes=(advice,))


class Explorer:
    def __init__(self) -> None:
        self.oracle = Oracle()

    def run(self, paths: Iterable[Path], action: Callable[[Path], T]) -> list[tuple[Path, T]]:
        """The paths that get through an action, each with its result.

        After a `Split` the action starts again on both halves of the path as it then is. So all that an action
        does before its last question must be harmless to do twice.
        """
        done = []
        pending = list(paths)[::-1]
        while pending:
            path = pending.pop()
            try:
                done.append((path, action(path)))
            except Split as split:
                then, otherwise = self.split(path, split.condition)
                pending += otherwise + then
                if len(done) + len(pending) > MAX_PATHS:
                    raise TooManyPaths from None
            except PathEnds:
                continue
        return done

    def each(self, paths: Iterable[Path], action: Callable[[Path], object]) -> list[Path]:
        return [path for path, _ in self.run(paths, action)]

    def split(self, path: Path, test: Term) -> tuple[list[Path], list[Path]]:
        """The path with the test and the path with its negation. One whose facts are unsatisfiable is left out."""
        other = path.copy()
        path.record(test)
        other.record(t.negation(test))
        return self.alive([path]), self.alive([other])

    def alive(self, paths: Iterable[Path]) -> list[Path]:
        return [path for path in paths if self.oracle.satisfiable(path.facts)]

    def join(self, paths: list[Path], before: int, since: int) -> list[Path]:
        """The paths after a statement or conjunct that `before` paths entered at the serial number `since`."""
        if len(paths) > before and (len(paths) > KEPT_APART or paths[0].facts.forks):
            paths = merge(self.oracle, paths, since)
        if len(paths) > MAX_PATHS:
            raise TooManyPaths
        return paths

    def decide(self, path: Path, test: Term) -> bool:
        """Which way the path goes at a test within an action."""
        truth = path.facts.truth(test)
        if truth is not None:
            return truth
        for outcome, fact in ((True, test), (False, t.negation(test))):
            if self.proves(path, fact):
                return outcome
        raise Split(test)

    def proves(self, path: Path, goal: Term) -> bool:
        if not self.oracle.provable(path.facts, goal):
            return False
        if not path.facts.truth(goal):
            path.facts = path.facts.learning(goal)
        return True

    def surely(self, path: Path, goal: Term) -> bool:
        """Whether a goal is provable, where the answer decides about permissions: merged paths must agree on it."""
        if self.proves(path, goal):
            return True
        condition = where_provable(self.oracle, path.facts, goal, look_up=goal.op != "not")
        if condition is None:
            return False
        if path.facts.truth(condition):  # the solver gave up on the whole, and not on the cases
            return True
        raise Split(condition)
