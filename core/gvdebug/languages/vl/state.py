"""A configuration (H, (ρ, A, s̄)·S), with the top frame laid out flat because every step remakes it.

The statements s̄ are a `Point` in code that was linked when the program was loaded. The markers `test⟨W, F⟩` and
`again⟨W, F⟩` of a loop are points too, and their sets F are in `Stack.loop`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Holder, Observer, Ref, Span
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import Unmet
from gvdebug.languages.vl.formulas import Assertion, FormulaRules, unroll
from gvdebug.languages.vl.permissions import Heap, Layout, Locations, Lost, Pages, Permissions, contains
from gvdebug.toolkit.sequences import linked

Store: TypeAlias = Map[str, Any]
"""ρ. The values are `syntax.Value`s, and the static types say which kind."""
Rule: TypeAlias = Callable[["State", Observer | None], "State | None"]


class Body:
    """The code of a method, or of the top level if `method` is `None`."""

    __slots__ = ("entry", "formulas", "layout", "method", "title", "variables")
    entry: Point

    def __init__(
        self, method: s.Method | None, variables: Sequence[str], layout: Layout, formulas: FormulaRules
    ) -> None:
        self.method = method
        self.title = method.title if method else "main"
        self.variables = variables
        """All that it can have, in the order in which they are first declared."""
        self.layout = layout
        self.formulas = formulas


class Point:
    """A place in a body, with the rule that fires there."""

    __slots__ = ("apply", "body", "following", "rule", "scope", "span", "statement", "subject", "target")
    apply: Rule
    following: Point
    """Where the frame goes on after this statement."""

    def __init__(self, body: Body, rule: str, span: Span | None, statement: s.Statement | None, scope: s.Scope) -> None:
        self.body = body
        self.rule = rule
        self.span = span
        """`None`, with an empty `rule`, at the end of the top level."""
        self.statement = statement
        """`None` at the end of a body. The three points of a loop all have the loop."""
        self.scope = scope
        self.subject = statement.span if statement else f"return from {body.title}"
        """What a derivation says that the rule is applied to."""
        self.target = statement.target.name if isinstance(statement, s.Call) and statement.target else None
        """The variable that takes the result of a call here."""


class Loop(NamedTuple):
    """A running loop, with the permissions F that it has set aside."""

    statement: s.While
    aside: Permissions
    outer: Loop | None

    def holder(self, frame: Holder) -> Holder:
        return f"the loop on line {self.statement.span.line} of {frame[0]}", frame[1]


class Stack(NamedTuple):
    """The frames S below a frame, and the parts of that frame which seldom change."""

    depth: int
    caller: Activation | None
    loop: Loop | None
    """The innermost."""
    branches: int
    """Bit n is the last outcome of the body's n-th `if`. No rule reads it: it says which path the run took."""


class Activation(NamedTuple):
    """A frame (ρ, A, s̄) on its stack. One that waits for a call is at that call."""

    rho: Store
    held: Permissions
    point: Point
    stack: Stack

    @property
    def holder(self) -> Holder:
        return self.point.body.title, self.stack.depth

    def took(self, statement: s.If) -> bool:
        """Whether the test was true when this frame last passed the `if`."""
        return bool(self.stack.branches >> statement.number & 1)

    def loops(self) -> Iterator[Loop]:
        """The innermost first."""
        return linked(self.stack.loop, "outer")


class Checked(NamedTuple):
    """A formula with instances held under `rho` and `held` in the step at position `step`."""

    step: int
    assertion: Assertion
    rho: Store
    held: Permissions
    pages: int
    """The size of its footprint."""


class Ledger(NamedTuple):
    """What the permissions pane needs and could not work out in time. No premise depends on it."""

    lost: Lost
    checked: Checked | None


class State(NamedTuple):
    heap: Heap
    rho: Store
    held: Permissions
    point: Point
    stack: Stack
    ledger: Ledger
    steps: int

    @property
    def frame(self) -> Activation:
        return Activation(self.rho, self.held, self.point, self.stack)

    @property
    def holder(self) -> Holder:
        return self.point.body.title, self.stack.depth

    def frames(self) -> Iterator[Activation]:
        """The innermost first."""
        frame: Activation | None = self.frame
        while frame:
            yield frame
            frame = frame.stack.caller

    def holders(self) -> Iterator[tuple[Holder, Permissions]]:
        """Each frame and each running loop that holds anything, the innermost first."""
        for frame in self.frames():
            if frame.held:
                yield frame.holder, frame.held
            if frame.stack.loop:
                yield from ((loop.holder(frame.holder), loop.aside) for loop in frame.loops() if loop.aside)

    def field_index(self, o: Ref, field: str) -> int:
        return self.point.body.layout[o.cls][field]

    def read(self, o: Ref, field: str) -> s.Value:
        """H(o)(f)"""
        value: s.Value = self.heap[o.number][self.field_index(o, field)]
        return value

    def locations(self, pages: Pages) -> Locations:
        return Locations(pages, self.heap, self.point.body.layout)

    def holds(self, o: Ref, field: str) -> bool:
        """(o, f) ∈ A"""
        return contains(self.held, o, self.field_index(o, field))

    def satisfies(self, predicate: s.Predicate, values: Sequence[s.Value]) -> bool:
        """H, A ⊨ P(v̄)"""
        bound = {parameter.name: v for parameter, v in zip(predicate.parameters, values, strict=True)}
        body = self.point.body.formulas.bodies[predicate]
        try:
            unroll((body, bound, (predicate.name, *values)), self.heap, self.held, {}, [])
        except Unmet:
            return False
        return True
