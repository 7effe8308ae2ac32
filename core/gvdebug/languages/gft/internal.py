"""The terms of the internal language (Figure 5).

A body has no loops and no branches, so the evaluation context of each of its terms is known before it runs.
`Code` links each term to the one whose hole it fills, and the machine never searches for a redex.
"""

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum, auto

from gvdebug.calculus import Span
from gvdebug.languages.gft.classes import Class
from gvdebug.languages.gft.types import VOID, Static, Type


class Role(Enum):
    NAMED = auto()
    """A parameter, or the variable of a `let` in the source."""
    DISCARDED = auto()
    """The `tmp` of a source `e1; e2`."""
    PASSING = auto()
    """`ret` or `y'`, which hold a value for a few steps on its way elsewhere."""
    HELD = auto()
    """The l′ of a `hold`."""


UNNAMED = "an unnamed value"
_TITLES = {
    Role.NAMED: "{name}",
    Role.DISCARDED: "the discarded value of line {line}",
    Role.PASSING: UNNAMED,
    Role.HELD: "the hold on line {line}",
}


class Variable:
    """One binder, compared by identity, so that shadowing needs no renaming."""

    __slots__ = ("key", "name", "role", "span", "title")

    def __init__(self, name: str, role: Role, span: Span) -> None:
        self.name = name
        self.role = role
        self.span = span
        self.title = _TITLES[role].format(name=name, line=span.line)
        """What the programmer would call it."""
        self.key: Hashable = (name, span.start)
        """The name of its cell. Two variables with one key are never in use together."""


class Term:
    __slots__ = ("code", "first", "inserted", "into", "span")

    into: "Term"
    """The `Let`, `Merge` or `End` that receives this term's value."""
    code: "Code"

    def __init__(self, span: Span, inserted: bool = False) -> None:
        self.span = span
        self.inserted = inserted
        """Whether no operation of the source stands for it."""
        self.first = self
        """Its first redex."""


class Take(Term):
    """A bare reference, which uses up its variable."""

    __slots__ = ("type", "x")

    def __init__(self, span: Span, x: Variable, type: Type) -> None:
        super().__init__(span, inserted=True)
        self.x, self.type = x, type


class Split(Term):
    """x[T1 ⇛ T2/T3]."""

    __slots__ = ("T1", "T2", "T3", "x")

    def __init__(self, span: Span, x: Variable, T1: Type, T2: Type, T3: Type) -> None:
        super().__init__(span)
        self.x, self.T1, self.T2, self.T3 = x, T1, T2, T3


class Let(Term):
    """let x = bound in body, where `bound` has that type. With no variable it is `bound; body`."""

    __slots__ = ("body", "bound", "type", "x")

    def __init__(self, span: Span, x: Variable | None, type: Type, bound: Term, body: Term) -> None:
        super().__init__(span, inserted=x is None or x.role is Role.PASSING)
        self.x, self.type, self.bound, self.body = x, type, bound, body
        self.first = bound.first


class Release(Term):
    __slots__ = ("type", "x")

    def __init__(self, span: Span, x: Variable, type: Type) -> None:
        super().__init__(span, inserted=True)
        self.x, self.type = x, type


class New(Term):
    __slots__ = ("type", "ys")

    def __init__(self, span: Span, type: Static, ys: Sequence[Variable]) -> None:
        super().__init__(span)
        self.type, self.ys = type, ys


class Access(Term):
    """An operation on the field or method `name` of the target x, with the further operands ys."""

    __slots__ = ("name", "x", "ys")

    def __init__(self, span: Span, x: Variable, name: str, ys: Sequence[Variable] = ()) -> None:
        super().__init__(span)
        self.x, self.name, self.ys = x, name, ys


class Ref(Access):
    __slots__ = ()


class RefD(Access):
    __slots__ = ()


class Swap(Access):
    __slots__ = ()


class SwapD(Access):
    __slots__ = ()


class Invoke(Access):
    __slots__ = ()


class InvokeD(Access):
    __slots__ = ()


class Replacement(Term):
    """x ← cls(ys)."""

    __slots__ = ("cls", "x", "ys")

    def __init__(self, span: Span, x: Variable, cls: Class, ys: Sequence[Variable]) -> None:
        super().__init__(span)
        self.x, self.cls, self.ys = x, cls, ys


class Update(Replacement):
    __slots__ = ()


class UpdateD(Replacement):
    __slots__ = ()


class Assertion(Term):
    """assert⟨T1 ≫ T2⟩(x)."""

    __slots__ = ("T1", "T2", "x")

    def __init__(self, span: Span, x: Variable, T1: Type, T2: Type, inserted: bool = True) -> None:
        super().__init__(span, inserted)
        self.x, self.T1, self.T2 = x, T1, T2


class Assert(Assertion):
    __slots__ = ()


class AssertD(Assertion):
    __slots__ = ()


class Merge(Term):
    """merge[held: T1 / x: T2 ⇛ T3](□)."""

    __slots__ = ("T1", "T2", "T3", "held", "x")

    def __init__(self, span: Span, held: Variable, x: Variable, T1: Type, T2: Type, T3: Type) -> None:
        super().__init__(span, inserted=True)
        self.held, self.x, self.T1, self.T2, self.T3 = held, x, T1, T2, T3


class Hold(Term):
    """hold[x: T1 ⇛ T2/T3 ≫ T3′ ⇛ T1′](body). The primed types are in the merge that it steps to."""

    __slots__ = ("T1", "T2", "T3", "body", "merge", "x")

    def __init__(self, span: Span, x: Variable, T1: Type, T2: Type, T3: Type, body: Term, merge: Merge) -> None:
        super().__init__(span)
        self.x, self.T1, self.T2, self.T3, self.body, self.merge = x, T1, T2, T3, body, merge


class End(Term):
    """The empty context around main's body, or around a method's."""

    __slots__ = ()


class Return(End):
    __slots__ = ()


DYNAMIC = (RefD, SwapD, InvokeD, UpdateD, AssertD)


def sequence(span: Span, effects: Sequence[Term], last: Term) -> Term:
    """e1; …; en; last."""
    for effect in reversed(effects):
        last = Let(span, None, VOID, effect, last)
    return last


class Visit(Enum):
    ENTER = auto()
    """A `Let` or a `Hold` begins."""
    BIND = auto()
    """The bound term of a `Let` is over, and its body begins."""
    LEAVE = auto()
    OPERATION = auto()
    """A term with no term inside it."""


def walk(term: Term) -> Iterator[tuple[Visit, Term]]:
    """The parts of a term in the order of their evaluation. It uses no recursion: n statements nest 2n deep."""
    pending = [(Visit.ENTER, term)]
    while pending:
        visit, e = pending.pop()
        if visit is Visit.ENTER:
            if isinstance(e, Let):
                pending += (Visit.LEAVE, e), (Visit.ENTER, e.body), (Visit.BIND, e), (Visit.ENTER, e.bound)
            elif isinstance(e, Hold):
                pending += (Visit.LEAVE, e), (Visit.ENTER, e.body)
            else:
                visit = Visit.OPERATION
        yield visit, e


class Code:
    """A linked term: the body of main or of a method, or what a dynamic operation steps to."""

    def __init__(self, name: str, term: Term, into: Term) -> None:
        self.name = name
        """That of the frames in which it runs."""
        self.term = term
        self.into = term.into = into
        self.lines: set[int] = set()
        for visit, e in walk(term):
            e.code = self
            self.lines.add(e.span.line)
            if visit is Visit.ENTER and isinstance(e, Let):
                e.bound.into, e.body.into = e, e.into
            elif visit is Visit.ENTER and isinstance(e, Hold):
                e.body.into, e.merge.into, e.merge.code = e.merge, e.into, self


class Body(Code):
    def __init__(
        self,
        name: str,
        term: Term,
        end: End,
        type: Type,
        ret: str,
        parameters: Sequence[Variable] = (),
        changes: Sequence[tuple[Type, Type]] = (),
    ) -> None:
        super().__init__(name, term, end)
        end.code = self
        self.type = type
        self.ret = ret
        """A name for results that no variable of the program has."""
        self.parameters = parameters
        """`this` first."""
        self.changes = changes
        self.expansions: dict[Hashable, Expansion] = {}
        """The code that its dynamic operations have stepped to so far, which depends on nothing but the key."""


class Expansion(Code):
    """The code that the dynamic operation `site` steps to, in the same evaluation context."""

    def __init__(self, site: Term, term: Term) -> None:
        super().__init__(site.code.name, term, site.into)
        self.site = site


def written(e: Term) -> Term:
    """The term of a body that e is, or was generated by."""
    return e.code.site if isinstance(e.code, Expansion) else e


def body_of(e: Term) -> Body:
    body = written(e).code
    assert isinstance(body, Body)
    return body
