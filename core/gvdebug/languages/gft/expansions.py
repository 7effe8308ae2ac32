"""The code that invoke_d, swap_d and update_d step to: assert what is needed, do the static operation, give it back.

All of it has the position of the dynamic operation.
"""

from collections.abc import Callable, Hashable, Sequence

from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import Class, Method
from gvdebug.languages.gft.internal import Role, Term, Variable
from gvdebug.languages.gft.types import DYN, SHARED, Permission, Static, Type


def of(e: Term, generate: Callable[..., Term], *facts: Hashable) -> Term:
    """`generate(e, *facts)`, linked into the context of e, and made only once."""
    known, key = il.body_of(e).expansions, (e, facts)
    expansion = known.get(key) or known.setdefault(key, il.Expansion(e, generate(e, *facts)))
    return expansion.term


def call(e: il.InvokeD, method: Method) -> Term:
    """A `Void` result becomes a `Dyn` void, which the paper steps but does not type. A `Void` parameter fails."""
    operands = list(zip((e.x, *e.ys), method.changes, strict=True))
    before = [il.AssertD(e.span, x, DYN, change.before) for x, change in operands]
    after = [il.Assert(e.span, x, change.after, DYN) for x, change in operands]
    return il.sequence(e.span, before, _result_as_dyn(il.Invoke(e.span, e.x, e.name, e.ys), method.result, after, e))


def swap(e: il.SwapD, C: Class, G: Class) -> Term:
    T1, T = Static(Permission(SHARED, G), C), C.field_named[e.name].type
    before = [il.AssertD(e.span, e.x, DYN, T1), il.AssertD(e.span, e.ys[0], DYN, T)]
    after = [il.Assert(e.span, e.x, T1, DYN)]
    return il.sequence(e.span, before, _result_as_dyn(il.Swap(e.span, e.x, e.name, e.ys), T, after, e))


def update(e: il.UpdateD, C: Class, G: Class) -> Term:
    P = Permission(SHARED, G)
    effects = [il.AssertD(e.span, e.x, DYN, Static(P, C)), il.Update(e.span, e.x, e.cls, e.ys)]
    return il.sequence(e.span, effects, il.Assert(e.span, e.x, Static(P, e.cls), DYN))


def _result_as_dyn(operation: Term, T: Type, after: Sequence[Term], e: Term) -> Term:
    """let ret = operation in after; assert⟨T ≫ Dyn⟩(ret); ret."""
    ret = Variable(il.body_of(e).ret, Role.PASSING, e.span)
    rest = il.sequence(e.span, [*after, il.Assert(e.span, ret, T, DYN)], il.Take(e.span, ret, DYN))
    return il.Let(e.span, ret, T, operation, rest)
