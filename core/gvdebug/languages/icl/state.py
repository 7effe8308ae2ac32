"""The configuration (Σ, s), with the term s cut at its redex so that a step need not search or rebuild it.

    redex   the subterm that steps next, which knows the contexts around it as far as its frame expression
    ls      the locations that stand in those contexts and in the redex, from left to right
    n       the level of the frame that the redex is in: 1 plus the number of frame expressions around it
    K       for each level below n, the call that its frame expression replaced and the locations around that
    Σ       the store
    made    the bases of the heap, by their number

With no conditional in the language, the contexts of a redex and the redex after it are known before the run.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final, NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Observer, Ref, Span
from gvdebug.languages.icl.layout import Layout
from gvdebug.languages.icl.store import HEAP, Base, Location, Store, Value
from gvdebug.languages.icl.syntax import Method, Term, Type
from gvdebug.toolkit.pile import EMPTY, Pile

Locations: TypeAlias = tuple[Location, ...]
Calls: TypeAlias = Pile[tuple["Redex", Locations]]
State: TypeAlias = tuple["Redex", Locations, int, Calls, Store, Pile[Ref]]
"""A plain tuple, which is quicker to make than a named one."""
Rule: TypeAlias = Callable[[State, Observer | None], State | None]

REDEX: Final = 0
LOCATIONS: Final = 1
LEVEL: Final = 2
CALLS: Final = 3
STORE: Final = 4
MADE: Final = 5


class Context(NamedTuple):
    """`term` with a hole in place of one of its `parts`. Those before the hole have been evaluated."""

    term: Term
    hole: int
    span: Span
    congruence: str
    propagation: str
    """The rule for when the hole holds `error`."""
    held: int
    """How many of `ls` stand in this context and those around it."""
    outer: Context | None


class Class(NamedTuple):
    fields: tuple[str, ...]
    types: Mapping[str, Type]
    layout: Layout
    methods: dict[str, Body]


class Body:
    """A method, or `main`, ready to run."""

    __slots__ = ("bases", "defaults", "entry", "may_dangle", "name", "parameter", "source", "variables", "Δ", "Ψ", "τ1")

    name: str
    Δ: Mapping[str, Class]
    source: Method
    """`main` has none, nor a parameter or a result."""
    τ1: Type
    parameter: str
    bases: list[str]
    """The variables of a frame, then its temporaries in the order in which they are made."""
    variables: int
    """How many of `bases` are variables."""
    Ψ: dict[Base, Type]
    defaults: Map[Base, Value]
    """The locals as each call finds them."""
    may_dangle: bool
    """Whether the type of the result lets it point into the stack."""
    entry: Redex


class Redex:
    __slots__ = ("body", "context", "failed", "fresh", "hole", "name", "next", "rule", "span", "temporaries", "term")

    next: Redex
    name: str
    """The variable, field, method or class that the term names."""
    fresh: str
    """The temporary that will hold the result."""
    temporaries: int
    """How many temporaries the highest level of Σ has when this is the redex."""

    def __init__(self, rule: Rule, term: Term, span: Span | None, context: Context | None, body: Body) -> None:
        self.rule = rule
        self.term = term
        self.span = span
        self.context = context
        self.body = body
        """The code of the highest level of Σ."""
        self.hole: Context | None = None
        """Set if the redex is this context with `error` in its hole."""
        self.failed: State | None = None
        """Set while an `error` is being passed outwards: the state at the step that failed."""


def height(state: State) -> int:
    """The highest level in Σ. It is `n`, except that an `error` leaves frame expressions and pops nothing."""
    return len(state[STORE]) - 1


def body_at(state: State, level: int) -> Body:
    redex, _, _, K, _, _ = state
    return K.at(level)[0].body if HEAP < level <= K.size else redex.body


def initial(main: Body) -> State:
    return main.entry, (), 1, EMPTY, Map({HEAP: Map(), 1: main.defaults}), EMPTY
