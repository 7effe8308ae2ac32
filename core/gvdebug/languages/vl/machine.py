"""Statements, (H, S) → (H′, S′) (section 4.4 of the paper). One step is one of these rules.

H is the heap; ρ (`rho`), A and s̄ are the variables, permissions and statements of the top frame, and S the rest of
the stack. o is an object, v any value and t the number of steps taken. A1 and A2 are the paper's A′ and A″. Each
rule takes its statement when the program is loaded, with the point `rest` that stands for s̄, and returns the
function that fires it.
"""

from collections.abc import Sequence
from functools import partial

from immutables import Map

from gvdebug.calculus import Observer, Ref
from gvdebug.languages.vl import reporting
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import Unmet, expression
from gvdebug.languages.vl.formulas import Assertion, Refuted, has_type
from gvdebug.languages.vl.notation import brief_conjuncts
from gvdebug.languages.vl.permissions import (
    IN_PAGE,
    NONE,
    PAGE_BITS,
    Footprint,
    Layout,
    Pages,
    field_bit,
    lose,
    union,
    without,
)
from gvdebug.languages.vl.state import Activation, Body, Checked, Ledger, Loop, Point, Rule, Stack, State, Store
from gvdebug.toolkit.tuples import make

STEP_RULES = (
    *("ESDeclare", "ESVarAssign", "ESFieldAssign", "ESNewObj", "ESReturn", "ESApp", "ESAppFinish", "ESAssert"),
    *("ESRelease", "ESFold", "ESUnfold", "ESIf", "ESWhile", "ESWhileTest", "ESWhileFinish"),
)


def step(state: State, observer: Observer | None = None) -> State | None:
    point = state.point
    if observer and observer.derives and point.span:
        observer.open(point.rule, point.span, "{}", point.subject)
    try:
        return point.apply(state, observer)
    except (Unmet, Refuted) as failure:
        from gvdebug.languages.vl.failures import explain

        raise explain(failure, state) from None


def finished(state: State, observer: Observer | None) -> None:
    """No rule applies to one frame with no statements."""


def es_declare(statement: s.Declare, rest: Point) -> Rule:
    """ESDeclare"""
    x, v = statement.name, s.default_value(statement.type)

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        if observer:
            reporting.assignment(observer, S.depth, rho, x, v, "declared {}, which starts as {}")
        return make(State, (H, rho.set(x, v), A, rest, S, ledger, t + 1))

    return apply


def es_var_assign(x: str, value: s.Expr, rest: Point, layout: Layout) -> Rule:
    """ESVarAssign"""
    e = expression(value, layout)

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        v = e(H, rho, A, observer, S.depth)
        if observer:
            reporting.assignment(observer, S.depth, rho, x, v, "set {} to {}")
        return make(State, (H, rho.set(x, v), A, rest, S, ledger, t + 1))

    return apply


def es_return(statement: s.Return, rest: Point, layout: Layout) -> Rule:
    """ESReturn only sets `result`: the statements after it still run."""
    return es_var_assign(s.RESULT, statement.value, rest, layout)


def es_field_assign(statement: s.FieldAssign, rest: Point, layout: Layout) -> Rule:
    """ESFieldAssign"""
    target = statement.target
    e1, e2 = expression(target.receiver, layout), expression(statement.value, layout)
    f = layout[target.receiver.type][target.name]
    bit = field_bit(f)

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        o = e1(H, rho, A, observer, S.depth)
        v = e2(H, rho, A, observer, S.depth)
        if o is None:
            raise Unmet("non-null", target, rho)
        n = o.number
        if not A.get(n >> PAGE_BITS, 0) & (bit << (n & IN_PAGE)):
            raise Unmet("permission", target, rho)
        fields = [*H[n]]
        if observer:
            reporting.field_update(observer, target, o, fields[f], v)
        fields[f] = v
        return make(State, (H.set(n, tuple(fields)), rho, A, rest, S, ledger, t + 1))

    return apply


def es_new_obj(statement: s.New, rest: Point) -> Rule:
    """ESNewObj"""
    x, C = statement.target.name, statement.cls
    defaults = tuple(s.default_value(field.type) for field in C.fields)
    all_fields = sum(map(field_bit, range(len(C.fields))))

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        n = len(H) + 1
        o = make(Ref, (n, C.name))
        if all_fields:
            page = n >> PAGE_BITS
            A = A.set(page, A.get(page, 0) | all_fields << (n & IN_PAGE))
        if observer:
            reporting.allocation(observer, state, x, o, C, defaults)
        return make(State, (H.set(n, (*defaults, o)), rho.set(x, o), A, rest, S, ledger, t + 1))

    return apply


def es_app(call: s.Call, callee: Body, pre: Assertion, layout: Layout) -> Rule:
    """ESApp. A `?` may stand for any permission, so an imprecise precondition takes all that the caller holds."""
    method = call.method
    passed = [(x, expression(e, layout)) for x, e in s.bindings(call)]
    initial: Store = Map({} if method.type == s.VOID else {s.RESULT: s.default_value(method.type)})

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, here, S, ledger, t = state
        rho1, depth = initial, S.depth
        sources = []
        for x, e in passed:
            rho1 = rho1.set(x, e(H, rho, A, observer, depth))
            if observer:
                sources.append((x, observer.take()))
        if call.receiver:
            if rho1[s.THIS] is None:
                raise Unmet("receiver", call.receiver, rho)
            if observer:
                observer.premise("non-null", call.receiver.span, "{} ≠ null", rho1[s.THIS])
        footprint = pre.check(H, rho1, A, observer)
        if pre.has_instances:
            ledger = _checked(state, pre, rho1, footprint)
        A1, kept = (Map(footprint), without(A, footprint)) if pre.precise else (A, NONE)
        if observer:
            reporting.call(observer, state, method, rho1, sources, footprint, kept)
        S1 = make(Stack, (depth + 1, make(Activation, (rho, kept, here, S)), None, 0))
        return make(State, (H, rho1, A1, callee.entry, S1, ledger, t + 1))

    return apply


def es_app_finish(method: s.Method, post: Assertion, retyped: Sequence[s.Var]) -> Rule:
    """ESAppFinish. Only a wholly precise contract drops what `ensures` does not name.

    After an imprecise precondition the callee holds all that the caller had, and dropping that would break the
    gradual guarantee. `retyped` are the parameters in `ensures` that the body declares again at another type.
    """
    precise = post.precise and not method.requires.imprecise
    how = f"dropped by the postcondition of {method.title}"

    def apply(state: State, observer: Observer | None) -> State:
        H, rho1, A1, _, S1, ledger, t = state
        assert S1.caller
        rho, A, call, S = S1.caller
        for parameter in retyped:
            if not has_type(rho1[parameter.name], parameter.type):
                raise Unmet("parameter", parameter, rho1)
        footprint = post.check(H, rho1, A1, observer)
        if post.has_instances:
            ledger = _checked(state, post, rho1, footprint)
        A2, dropped = (footprint, without(A1, footprint)) if precise else (A1, NONE)
        if dropped:
            ledger = _lost(ledger, dropped, t, how)
        if observer:
            reporting.finish(observer, state, method, footprint, dropped, precise)
        if call.target:
            rho = rho.set(call.target, rho1[s.RESULT])
        return make(State, (H, rho, union(A, A2), call.following, S, ledger, t + 1))

    return apply


def es_assert(phi: Assertion, rest: Point, sentence: str = "checked that {} holds") -> Rule:
    """ESAssert"""
    text = partial(brief_conjuncts, phi.formula.conjuncts)

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        footprint = phi.check(H, rho, A, observer)
        if phi.has_instances:
            ledger = _checked(state, phi, rho, footprint)
        if observer:
            observer.say(sentence, text)
        return make(State, (H, rho, A, rest, S, ledger, t + 1))

    return apply


def es_fold(instance: Assertion, rest: Point) -> Rule:
    """ESFold changes nothing, but its instance is checked, since the verifier may have assumed it."""
    return es_assert(instance, rest, "checked that {} holds; folding it changes nothing at run time")


def es_unfold(instance: Assertion, rest: Point) -> Rule:
    """ESUnfold, likewise."""
    return es_assert(instance, rest, "checked that {} holds; unfolding it changes nothing at run time")


def es_release(statement: s.Release, phi: Assertion, rest: Point) -> Rule:
    """ESRelease. A `?` in φ releases nothing."""
    how = f"released on line {statement.span.line}"

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        footprint = phi.check(H, rho, A, observer)
        if phi.has_instances:
            ledger = _checked(state, phi, rho, footprint)
        if observer:
            reporting.release(observer, state, footprint)
        return make(State, (H, rho, without(A, footprint), rest, S, _lost(ledger, footprint, t, how), t + 1))

    return apply


def es_if(statement: s.If, then: Point, otherwise: Point, layout: Layout) -> Rule:
    """ESIf"""
    e, number = expression(statement.test, layout), statement.number

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        b = e(H, rho, A, observer, S.depth)
        if (S.branches >> number) & 1 != b:
            S = make(Stack, (S.depth, S.caller, S.loop, S.branches ^ (1 << number)))
        if observer:
            reporting.branch(observer, statement, b)
        return make(State, (H, rho, A, then if b else otherwise, S, ledger, t + 1))

    return apply


def es_while(W: s.While, inv: Assertion, test: Point) -> Rule:
    """ESWhile. As in a call, the body and the test get only the footprint of a precise invariant."""

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        footprint = inv.check(H, rho, A, observer)
        if inv.has_instances:
            ledger = _checked(state, inv, rho, footprint)
        A1, F = (Map(footprint), without(A, footprint)) if inv.precise else (A, NONE)
        loop = make(Loop, (W, F, S.loop))
        if observer:
            reporting.loop_entry(observer, state, loop, footprint)
        S = make(Stack, (S.depth, S.caller, loop, S.branches))
        return make(State, (H, rho, A1, test, S, ledger, t + 1))

    return apply


def es_while_test(W: s.While, body: Point, rest: Point, layout: Layout) -> Rule:
    """ESWhileTest"""
    e = expression(W.test, layout)

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        b = e(H, rho, A, observer, S.depth)
        if observer:
            reporting.loop_test(observer, state, W, b)
        if b:
            return make(State, (H, rho, A, body, S, ledger, t + 1))
        assert S.loop
        _, F, outer = S.loop
        S = make(Stack, (S.depth, S.caller, outer, S.branches))
        return make(State, (H, rho, union(A, F), rest, S, ledger, t + 1))

    return apply


def es_while_finish(W: s.While, inv: Assertion, test: Point) -> Rule:
    """ESWhileFinish. What a precise invariant does not name is lost."""
    how = f"dropped by the invariant of the loop on line {W.span.line}"

    def apply(state: State, observer: Observer | None) -> State:
        H, rho, A, _, S, ledger, t = state
        footprint = inv.check(H, rho, A, observer)
        if inv.has_instances:
            ledger = _checked(state, inv, rho, footprint)
        dropped = without(A, footprint) if inv.precise else NONE
        if dropped:
            A, ledger = Map(footprint), _lost(ledger, dropped, t, how)
        if observer:
            reporting.iteration(observer, state, W, footprint, dropped)
        return make(State, (H, rho, A, test, S, ledger, t + 1))

    return apply


def _checked(state: State, phi: Assertion, rho: Store, footprint: Footprint) -> Ledger:
    return make(Ledger, (state.ledger.lost, make(Checked, (state.steps, phi, rho, state.held, len(footprint)))))


def _lost(ledger: Ledger, permissions: Pages, step: int, how: str) -> Ledger:
    return make(Ledger, (lose(ledger.lost, permissions, step, how), ledger.checked))
