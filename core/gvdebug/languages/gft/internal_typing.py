"""The typing of the internal language, Δ ⊢ e : T ⊣ Δ′ (Figures 6 and 7).

Types must match exactly, so a term has one derivation, and that gives Δ at each of its redexes. This is the Δ″ whose
existence preservation asserts: the machine carries no context, and the invariant and the panes read it from here.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import Class, subclass
from gvdebug.languages.gft.context import EMPTY, Context
from gvdebug.languages.gft.internal import Body, Code, Expansion, Role, Term, Variable, Visit
from gvdebug.languages.gft.notation import beginning
from gvdebug.languages.gft.types import DYN, FULL, PURE, VOID, Static, Type, demote, merge, residual, split


class IllTyped(Exception):
    """A translation, or generated code, breaks Theorem 3 or Theorem 2. No source program can cause this."""


class Point(NamedTuple):
    """What is known when a term is the redex."""

    delta: Context
    hole: Type | None
    """The type of the value that a `let`, a `merge` or the end of main has received."""
    passing: tuple[Variable, ...]
    """The `ret` and `y'` in Δ."""


class Typing(NamedTuple):
    points: dict[Term, Point]
    variables: Sequence[Variable]
    """Those that are bound for longer than a few steps and may hold an object, in the order of their binding."""
    named: Mapping[str, Sequence[Variable]]
    """Those of them that the programmer named."""


class Typings:
    """The derivations of a program's code, each made when it is first needed."""

    def __init__(self) -> None:
        self._made: dict[Code, Typing] = {}

    def of(self, code: Code) -> Typing:
        """Raises `IllTyped`."""
        if code not in self._made:
            if isinstance(code, Body):
                self._made[code] = _body_ok(code)
            elif isinstance(code, Expansion):
                self._made[code] = _expansion_ok(code, self.at(code.site))
        return self._made[code]

    def at(self, e: Term) -> Point:
        return self.of(e.code).points[e]


def _body_ok(body: Body) -> Typing:
    """Figure 7: a body ends with exactly the types of its signature, and main with the empty context."""
    delta = EMPTY
    for x, (before, _) in zip(body.parameters, body.changes, strict=True):
        delta = delta.set(x, before)
    checker = _Checker(Point(delta, None, ()), body.parameters)
    T = checker.term(body.term)
    checker.mark(body.into, T)
    promised = {x: after for x, (_, after) in zip(body.parameters, body.changes, strict=True)}
    if body.type != T or dict(checker.delta.types.items()) != promised:
        raise IllTyped(f"{body.name} does not end with the types that it declares")
    named: dict[str, list[Variable]] = {}
    for x in checker.variables:
        if x.role is Role.NAMED:
            named.setdefault(x.name, []).append(x)
    return Typing(checker.points, checker.variables, named)


def _expansion_ok(expansion: Expansion, point: Point) -> Typing:
    """What a dynamic operation steps to has the operation's own type and output context."""
    site, checker = _Checker(point), _Checker(point)
    if site.term(expansion.site) != checker.term(expansion.term) or site.delta.types != checker.delta.types:
        raise IllTyped(f"`{beginning(expansion.site)}` steps to code with another type or output context")
    return Typing(checker.points, (), {})


class _Checker:
    def __init__(self, start: Point, parameters: Sequence[Variable] = ()) -> None:
        self.delta, _, self.passing = start
        self.points: dict[Term, Point] = {}
        self.variables = list(parameters)
        self.current: Term

    def mark(self, e: Term, hole: Type | None = None) -> None:
        self.current = e
        self.points[e] = Point(self.delta, hole, self.passing)

    def term(self, term: Term) -> Type:
        T: Type = VOID
        for visit, e in il.walk(term):
            if visit is Visit.OPERATION:
                self.mark(e)
                T = self.operation(e)
            elif isinstance(e, il.Let) and visit is Visit.BIND:
                self.let(e, T)
            elif isinstance(e, il.Let) and visit is Visit.LEAVE:
                self.end_of_scope(e)
            elif isinstance(e, il.Hold) and visit is Visit.ENTER:
                self.hold(e)
            elif isinstance(e, il.Hold):
                self.merge(e.merge, T)
        return T

    def operation(self, e: Term) -> Type:
        match e:
            case il.Take():  # ctx-b
                self.take(e.x, e.type)
                return e.type
            case il.Split():  # ctx
                self.split(e.x, e.T1, e.T2, e.T3)
                return e.T2
            case il.Release():  # rel
                self.take(e.x, e.type)
                return VOID
            case il.New():  # new
                access, guarantee = e.type.permission
                self.require(access == FULL and guarantee.parent is None, "a new object has full(Object)")
                self.take_fields(e.type.cls, e.ys)
                return e.type
            case il.Ref():  # ref
                return residual(self.field(e))
            case il.RefD():  # ref_d
                self.has(e.x, DYN)
                return DYN
            case il.Swap():  # swap
                self.writer(e.x)
                self.take(e.ys[0], self.field(e))
                return self.field(e)
            case il.SwapD():  # swap_d
                self.has(e.x, DYN)
                self.take(e.ys[0], DYN)
                return DYN
            case il.Update():  # update
                P = self.writer(e.x).permission
                self.require(subclass(e.cls, P.guarantee), "the new class is within the guarantee")
                self.take_fields(e.cls, e.ys)
                self.delta = self.delta.demoted().set(e.x, Static(P, e.cls))
                return VOID
            case il.UpdateD():  # update_d
                self.has(e.x, DYN)
                self.take_fields(e.cls, e.ys)
                self.delta = self.delta.demoted()
                return VOID
            case il.Invoke():
                return self.invoke(e)
            case il.InvokeD():  # invoke_d
                for s in self.operands(e):
                    self.has(s, DYN)
                self.delta = self.delta.demoted()
                return DYN
            case il.Assertion():
                return self.assertion(e)
        raise AssertionError(f"{type(e).__name__} is no operation")

    def invoke(self, e: il.Invoke) -> Type:
        method = self.static(e.x).cls.methods.get(e.name)
        if not method or len(method.changes) != len(e.ys) + 1:
            raise self.failure("the method exists and has that many parameters")
        operands = list(zip(self.operands(e), method.changes, strict=True))
        for s, change in operands:
            self.has(s, change.before)
        self.delta = self.delta.demoted()
        for s, change in operands:
            self.delta = self.delta.set(s, change.after)
        return method.result

    def assertion(self, e: il.Assertion) -> Type:
        """assert and assert_d. Generated code may also convert between `Void` and `Dyn`: see `expansions.call`."""
        self.has(e.x, e.T1)
        generated = isinstance(e.code, Expansion)
        if isinstance(e, il.Assert):
            allowed = split(e.T1, e.T2) is not None or (generated and (e.T1, e.T2) == (VOID, DYN))
        else:
            allowed = VOID not in (e.T1, e.T2) or (generated and (e.T1, e.T2) == (DYN, VOID))
        self.require(allowed, "the one type can be asserted of the other")
        self.delta = self.delta.set(e.x, e.T2)
        return VOID

    def let(self, e: il.Let, T1: Type) -> None:
        self.mark(e, T1)
        self.require(e.type == T1 and (e.x is not None or T1 is VOID), "the bound term has the variable's type")
        if e.x:
            self.bind(e.x, T1)

    def end_of_scope(self, e: il.Let) -> None:
        """Δ ÷ x."""
        self.current = e
        if e.x and e.x in self.delta.types:
            self.take(e.x, VOID)

    def hold(self, e: il.Hold) -> None:
        """The body is typed as it will be under `merge`, with l′ in Δ, which Lemma 16 (weakening) allows."""
        self.mark(e)
        self.split(e.x, e.T1, e.T2, e.T3)
        self.bind(e.merge.held, demote(e.T2))

    def merge(self, e: il.Merge, T: Type) -> None:
        self.mark(e, T)
        self.take(e.held, e.T1)
        self.has(e.x, e.T2)
        self.require(merge(e.T1, e.T2) == e.T3, "the two types merge into the third")
        self.delta = self.delta.set(e.x, e.T3)

    def split(self, s: Variable, T1: Type, T2: Type, T3: Type) -> None:
        self.has(s, T1)
        self.require(split(T1, T2) == T3, "the first type splits into the other two")
        self.delta = self.delta.set(s, T3)

    def bind(self, x: Variable, T: Type) -> None:
        self.delta = self.delta.set(x, T)
        if x.role is Role.PASSING:
            self.passing += (x,)
        elif x.role is Role.NAMED or T is not VOID:
            self.variables.append(x)

    def take(self, s: Variable, T: Type) -> None:
        self.has(s, T)
        self.delta = self.delta.drop(s)
        if s.role is Role.PASSING:
            place = self.passing.index(s)
            self.passing = self.passing[:place] + self.passing[place + 1 :]

    def take_fields(self, C: Class, ss: Sequence[Variable]) -> None:
        self.require(len(ss) == len(C.fields), "there is an operand for each field")
        for s, field in zip(ss, C.fields, strict=True):
            self.take(s, field.type)

    def operands(self, e: il.Access) -> Sequence[Variable]:
        ss = (e.x, *e.ys)
        self.require(len(set(ss)) == len(ss), "the operands are distinct")
        return ss

    def has(self, s: Variable, T: Type) -> None:
        if self.delta.types.get(s) != T:
            raise self.failure(f"{s.name} : {T}, where Δ has {self.delta.types.get(s, 'nothing')}")

    def static(self, s: Variable) -> Static:
        T = self.delta.types.get(s)
        if not isinstance(T, Static):
            raise self.failure(f"{s.name} has a permission")
        return T

    def writer(self, s: Variable) -> Static:
        self.require(self.static(s).permission.access != PURE, "the target may be written")
        return self.static(s)

    def field(self, e: il.Access) -> Type:
        field = self.static(e.x).cls.field_named.get(e.name)
        if not field:
            raise self.failure("the field exists")
        return field.type

    def require(self, holds: bool, premise: str) -> None:
        if not holds:
            raise self.failure(premise)

    def failure(self, premise: str) -> IllTyped:
        e = self.current
        return IllTyped(f"`{beginning(e)}` on line {e.span.line} fails the premise that {premise}")
