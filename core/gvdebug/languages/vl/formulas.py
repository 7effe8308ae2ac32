"""Formulas, H, ρ, A ⊨ φ, and their footprints ⌊φ⌋ (sections 4.2 and 4.3 of the paper).

The letters are those of `expressions`. Each rule takes its conjunct when the program is loaded, and returns the
function that checks it. A rule whose last premise is a further formula returns that premise, so that `Assertion.check`
can unroll a predicate in a loop and `derivation` can unroll only what is shown.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from gvdebug.calculus import Observer, Ref, Source
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import OPERATORS, Bindings, Unmet, expression, report_access
from gvdebug.languages.vl.notation import show_conjunct, show_value
from gvdebug.languages.vl.permissions import IN_PAGE, PAGE_BITS, Footprint, Heap, Layout, Permissions, field_bit

MAX_INSTANCE_DEPTH = 100_000
"""An instance inside more than this many others is false."""
NO_FRAME = 0
"""The depth under which a formula's variables are read. Nothing is computed from them, and they may be in no frame."""


class Conjuncts:
    """φ₁ * … * φₙ, with the check of each."""

    __slots__ = ("checks", "terms")

    def __init__(self) -> None:
        self.terms: Sequence[s.Conjunct] = ()
        self.checks: Sequence[Check] = ()


InstanceKey: TypeAlias = tuple[Any, ...]
"""A predicate's name, then the values of its arguments."""
Premise: TypeAlias = tuple[Conjuncts, Bindings, InstanceKey | None]
"""These conjuncts must hold under these variables, perhaps as the body of an instance."""
Check: TypeAlias = Callable[[Heap, Bindings, Permissions, Footprint, Observer | None], Premise | bool]
"""Returns the premise that is left to check, or else whether the footprint grew."""


class Level(NamedTuple):
    """Of these conjuncts, the one at this index was being checked."""

    conjuncts: Conjuncts
    at: int
    rho: Bindings
    instance: InstanceKey | None

    @property
    def term(self) -> s.Conjunct:
        return self.conjuncts.terms[self.at]


class Refuted(Exception):
    """A formula does not hold. The `trail` leads from one of its conjuncts down to the one with the unmet premise."""

    def __init__(self, formula: s.Formula, unmet: Unmet, trail: Sequence[Level], footprint: Footprint) -> None:
        self.formula, self.unmet, self.trail, self.footprint = formula, unmet, trail, footprint


class Assertion:
    """A whole formula, ready to be checked."""

    __slots__ = ("conjuncts", "formula", "has_instances", "precise", "source")

    def __init__(self, formula: s.Formula, conjuncts: Conjuncts, source: Source) -> None:
        self.source = source
        self.formula = formula
        self.conjuncts = conjuncts
        self.precise = not formula.imprecise
        self.has_instances = any(isinstance(each, s.Instance) for each in s.conjuncts_in(formula.conjuncts))

    def check(self, H: Heap, rho: Bindings, A: Permissions, observer: Observer | None) -> Footprint:
        """EASepOp: the conjuncts hold from left to right and name different locations. Returns ⌊φ⌋.

        Each conjunct may read all of A, where the paper splits A between them. Raises `Refuted`.
        """
        if observer and observer.derives:
            from gvdebug.languages.vl.derivation import derive

            return derive(self, H, rho, A, observer)
        footprint: Footprint = {}
        below: list[Level] = []
        try:
            for check in self.conjuncts.checks:
                premise = check(H, rho, A, footprint, None)
                if premise is not True and premise is not False:
                    unroll(premise, H, A, footprint, below)
        except Unmet as unmet:
            top = Level(self.conjuncts, self.conjuncts.checks.index(check), rho, None)
            raise Refuted(self.formula, unmet, [top, *below], footprint) from None
        return footprint


def unroll(premise: Premise, H: Heap, A: Permissions, footprint: Footprint, trail: list[Level]) -> None:
    """Check a premise and all below it, with no recursion. If that raises `Unmet`, `trail` says where.

    A predicate is a least fixed point, so an instance that needs itself is false. An instance that owns nothing is
    remembered, or `P(n - 1) * P(n - 1)` would take exponential time.
    """
    waiting: list[tuple[Premise, Iterator[Check], Check, int]] = []
    unfinished: set[InstanceKey] = set()
    held_at_depth: dict[InstanceKey, int] = {}
    conjuncts, rho, instance = premise
    rest, named, named_before = iter(conjuncts.checks), 0, 0
    if instance:
        unfinished.add(instance)
    try:
        while True:
            for check in rest:
                inner = check(H, rho, A, footprint, None)
                if inner is True:
                    named += 1
                elif inner is not False:
                    if instance := inner[2]:
                        if instance in unfinished:
                            raise Unmet("well-founded", _term(premise, check), rho)
                        if len(unfinished) > MAX_INSTANCE_DEPTH:
                            raise Unmet("depth", _term(premise, check), rho)
                        if held_at_depth and held_at_depth.get(instance, -1) >= len(unfinished):
                            continue
                        unfinished.add(instance)
                    waiting.append((premise, rest, check, named_before))
                    premise, rest, rho, named_before = inner, iter(inner[0].checks), inner[1], named
                    break
            else:
                if not waiting:
                    return
                if instance := premise[2]:
                    unfinished.remove(instance)
                    if named == named_before:
                        held_at_depth[instance] = len(unfinished)
                premise, rest, check, named_before = waiting.pop()
                rho = premise[1]
    except Unmet:
        for (conjuncts, rho, instance), _, current, _ in (*waiting, (premise, rest, check, 0)):
            trail.append(Level(conjuncts, conjuncts.checks.index(current), rho, instance))
        raise


def _term(premise: Premise, check: Check) -> s.Conjunct:
    return premise[0].terms[premise[0].checks.index(check)]


def has_type(v: s.Value, type_: str) -> bool:
    """H ⊢ v : T"""
    if isinstance(v, Ref):
        return v.cls == type_
    return s.is_class(type_) if v is None else type_ == (s.BOOL if isinstance(v, bool) else s.INT)


class FormulaRules:
    """The rules for the conjuncts of one program."""

    def __init__(self, predicates: Sequence[s.Predicate], layout: Layout, source: Source) -> None:
        self._source = source
        self._layout = layout
        self.bodies = {predicate: Conjuncts() for predicate in predicates}
        for predicate, body in self.bodies.items():
            self._conjuncts(predicate.body.conjuncts, body)

    def assertion(self, formula: s.Formula) -> Assertion:
        return Assertion(formula, self._conjuncts(formula.conjuncts, Conjuncts()), self._source)

    def _conjuncts(self, terms: Sequence[s.Conjunct], into: Conjuncts) -> Conjuncts:
        into.terms, into.checks = terms, [self._conjunct(term) for term in terms]
        return into

    def _conjunct(self, phi: s.Conjunct) -> Check:
        match phi:
            case s.Unknown() | s.Literal(value=True):
                return self.ea_true(phi)
            case s.Binary(op="=" | "!="):
                return self.ea_equal(phi)
            case s.Acc():
                return self.ea_acc(phi)
            case s.HasType():
                return self.ea_type(phi)
            case s.Cond():
                return self.ea_cond(phi)
            case s.Instance():
                return self.ea_pred(phi)
            case s.Unfolding():
                return self.ea_unfolding(phi)
        return self.ea_expr(phi)

    def ea_true(self, phi: s.Conjunct) -> Check:
        """EATrue, which `?` meets as well."""

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> bool:
            if observer:
                _open(observer, "EATrue", phi)
            return False

        return check

    def ea_equal(self, phi: s.Binary) -> Check:
        """EAEqual and EANEqual"""
        e1, e2, related = expression(phi.left, self._layout), expression(phi.right, self._layout), OPERATORS[phi.op]
        rule, sign = ("EAEqual", "=") if phi.op == "=" else ("EANEqual", "≠")

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> bool:
            if observer:
                _open(observer, rule, phi)
            v1 = e1(H, rho, A, observer, NO_FRAME)
            v2 = e2(H, rho, A, observer, NO_FRAME)
            if not related(v1, v2):
                raise Unmet("comparison", phi, rho)
            if observer:
                observer.premise("comparison", phi.span, "{} {} {}", v1, sign, v2)
            return False

        return check

    def ea_expr(self, phi: s.Expr) -> Check:
        """EAExpr"""
        e = expression(phi, self._layout)

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> bool:
            if observer:
                _open(observer, "EAExpr", phi)
            if not e(H, rho, A, observer, NO_FRAME):
                raise Unmet("comparison", phi, rho)
            return False

        return check

    def ea_acc(self, phi: s.Acc) -> Check:
        """EAAcc"""
        location = phi.location
        e = expression(location.receiver, self._layout)
        bit = field_bit(self._layout[location.receiver.type][location.name])

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> bool:
            if observer:
                _open(observer, "EAAcc", phi)
            o = e(H, rho, A, observer, NO_FRAME)
            if o is None:
                raise Unmet("non-null", phi, rho)
            n = o.number
            page, permission = n >> PAGE_BITS, bit << (n & IN_PAGE)
            if not A.get(page, 0) & permission:
                raise Unmet("permission", phi, rho)
            if observer:
                report_access(observer, phi, o, location.name)
            named = footprint.get(page, 0)
            if named & permission:
                raise Unmet("separation", phi, rho)
            footprint[page] = named | permission
            return True

        return check

    def ea_type(self, phi: s.HasType) -> Check:
        """EAType"""
        x = expression(phi.var, self._layout)

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> bool:
            if observer:
                _open(observer, "EAType", phi)
            v = x(H, rho, A, observer, NO_FRAME)
            if not has_type(v, phi.type):
                raise Unmet("type", phi, rho)
            if observer:
                observer.premise("type", phi.span, "H ⊢ {} : {}", v, phi.type)
            return False

        return check

    def ea_cond(self, phi: s.Cond) -> Check:
        """EACond"""
        e = expression(phi.test, self._layout)
        then, otherwise = self._conjuncts(phi.then, Conjuncts()), self._conjuncts(phi.otherwise, Conjuncts())

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> Premise:
            if observer:
                _open(observer, "EACond", phi)
            return then if e(H, rho, A, observer, NO_FRAME) else otherwise, rho, None

        return check

    def ea_pred(self, phi: s.Instance) -> Check:
        """EAPred: an instance is the same as its body (it is equi-recursive)."""
        body = self.bodies[phi.predicate]
        arguments = [(x, expression(e, self._layout)) for x, e in s.bindings(phi)]

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> Premise:
            bound: dict[str, s.Value] = {}
            if observer:
                observer.open("EAPred", phi.span, "H, ρ, A ⊨ {}", partial(_as_evaluated, phi, bound))
            for x, e in arguments:
                bound[x] = e(H, rho, A, observer, NO_FRAME)
            return body, bound, (phi.name, *bound.values())

        return check

    def ea_unfolding(self, phi: s.Unfolding) -> Check:
        """EAUnfolding. The instance is not checked, or a predicate that looks ahead would take exponential time."""
        arguments = [expression(e, self._layout) for e in phi.instance.arguments]
        body = self._conjuncts(phi.body, Conjuncts())

        def check(H: Heap, rho: Bindings, A: Permissions, footprint: Footprint, observer: Observer | None) -> Premise:
            if observer:
                _open(observer, "EAUnfolding", phi)
            for e in arguments:
                e(H, rho, A, observer, NO_FRAME)
            return body, rho, None

        return check


def _open(observer: Observer, rule: str, phi: s.Conjunct) -> None:
    """The caller of the check closes the judgement, once the premise that it returned is derived too."""
    observer.open(rule, phi.span, "H, ρ, A ⊨ {}", phi.span)


def show_instance(instance: InstanceKey) -> str:
    return f"{instance[0]}({', '.join(map(show_value, instance[1:]))})"


def _as_evaluated(phi: s.Instance, bound: dict[str, s.Value]) -> str:
    """Asked when the step is over, so the arguments have their values unless one of them failed."""
    return show_instance((phi.name, *bound.values())) if len(bound) == len(phi.arguments) else show_conjunct(phi)
