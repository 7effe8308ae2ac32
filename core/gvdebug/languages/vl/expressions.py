"""Expressions, H, ρ, A ⊢ e ⇓ v (section 4.1 of the paper).

H is the heap, ρ (`rho`) the variables and A the permissions; o is an object and v any value. `depth` is that of
the frame whose cells the variables are. Each rule takes its expression when the program is loaded, and returns
the function that evaluates it.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from immutables import Map

from gvdebug.calculus import Observer, Ref, bounded
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.permissions import IN_PAGE, PAGE_BITS, Heap, Layout, Permissions, field_bit

Bindings: TypeAlias = Map[str, Any] | dict[str, Any]
"""A frame's ρ, or the parameters of a predicate."""
Evaluate: TypeAlias = Callable[[Heap, Bindings, Permissions, Observer | None, int], Any]


class Unmet(Exception):
    """The named premise about `term` is false. `failures` puts it in words."""

    def __init__(self, premise: str, term: s.Conjunct, rho: Bindings) -> None:
        self.premise, self.term, self.rho = premise, term, rho


def _quotient(a: int, b: int) -> int:
    """Rounds towards zero, as in C."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _remainder(a: int, b: int) -> int:
    return a % b if (a < 0) == (b < 0) else -(-a % b)


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": _remainder,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SURELY_BOUNDED = 1 << 10


def expression(e: s.Expr, layout: Layout) -> Evaluate:
    match e:
        case s.Var():
            return ee_var(e)
        case s.Literal():
            return ee_value(e)
        case s.FieldRead():
            return ee_acc(e, layout)
        case s.Unary():
            return ee_op_unary(e, layout)
    return ee_short(e, layout) if e.op in ("&&", "||") else ee_op(e, layout)


def ee_var(e: s.Var) -> Evaluate:
    """EEVar"""
    x = e.name

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer:
            observer.read(depth, x)
            if observer.derives:
                observer.open("EEVar", e.span, "{}", x)
                observer.close(" ⇓ {}", rho[x])
        return rho[x]

    return evaluate


def ee_value(e: s.Literal) -> Evaluate:
    """EEValue"""
    v = e.value

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer and observer.derives:
            observer.open("EEValue", e.span, "{}", e.span)
            observer.close(" ⇓ {}", v)
        return v

    return evaluate


def ee_acc(e: s.FieldRead, layout: Layout) -> Evaluate:
    """EEAcc, with a premise that the paper lacks: (o, f) ∈ A, or gradual code could read what it has given away."""
    receiver, f = expression(e.receiver, layout), layout[e.receiver.type][e.name]
    bit = field_bit(f)

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer and observer.derives:
            observer.open("EEAcc", e.span, "{}", e.span)
        o = receiver(H, rho, A, observer, depth)
        if o is None:
            raise Unmet("non-null", e, rho)
        n = o.number
        if not A.get(n >> PAGE_BITS, 0) & (bit << (n & IN_PAGE)):
            raise Unmet("permission", e, rho)
        if observer:
            observer.read(o, e.name)
            if observer.derives:
                report_access(observer, e, o, e.name)
                observer.close(" ⇓ {}", H[n][f])
        return H[n][f]

    return evaluate


def report_access(observer: Observer, term: s.FieldRead | s.Acc, o: Ref, field: str) -> None:
    observer.premise("permission", term.span, "({}, {}) ∈ A", o, field)


def ee_op(e: s.Binary, layout: Layout) -> Evaluate:
    """EEOp"""
    left, right, op = expression(e.left, layout), expression(e.right, layout), OPERATORS[e.op]
    divides, grows = e.op in ("/", "%"), e.op in ("+", "-", "*")

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer and observer.derives:
            observer.open("EEOp", e.span, "{}", e.span)
        v1 = left(H, rho, A, observer, depth)
        v2 = right(H, rho, A, observer, depth)
        if divides and v2 == 0:
            raise Unmet("divisor", e, rho)
        v = op(v1, v2)
        if grows and v.bit_length() > _SURELY_BOUNDED:
            bounded(v)
        if observer and observer.derives:
            if divides:
                observer.premise("divisor", e.span, "{} ≠ 0", v2)
            observer.close(" ⇓ {}", v)
        return v

    return evaluate


def ee_op_unary(e: s.Unary, layout: Layout) -> Evaluate:
    """EEOp"""
    operand, negates = expression(e.operand, layout), e.op == "-"

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer and observer.derives:
            observer.open("EEOp", e.span, "{}", e.span)
        v1 = operand(H, rho, A, observer, depth)
        v = -v1 if negates else not v1
        if observer and observer.derives:
            observer.close(" ⇓ {}", v)
        return v

    return evaluate


def ee_short(e: s.Binary, layout: Layout) -> Evaluate:
    """EEShort: the right operand is evaluated only if the left one does not decide."""
    left, right, decisive = expression(e.left, layout), expression(e.right, layout), e.op == "||"

    def evaluate(H: Heap, rho: Bindings, A: Permissions, observer: Observer | None, depth: int) -> Any:
        if observer and observer.derives:
            observer.open("EEShort", e.span, "{}", e.span)
        v = left(H, rho, A, observer, depth)
        if v is not decisive:
            v = right(H, rho, A, observer, depth)
        if observer and observer.derives:
            observer.close(" ⇓ {}", v)
        return v

    return evaluate
