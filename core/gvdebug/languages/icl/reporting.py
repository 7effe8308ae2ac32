"""What the axioms tell an observer.

Besides the cells of the store there is one for each place in `ls`, `(n, index)`. It carries the pointers that were
followed to reach that location, so that the causes of a value include those of its address.
"""

from contextlib import suppress
from functools import partial
from typing import Any

from gvdebug.calculus import UNSET, Cell, Observer, Span, Stuck
from gvdebug.languages.icl.notation import compose, parts, show_location, show_term, show_value
from gvdebug.languages.icl.state import LOCATIONS, REDEX, Body, Context, Locations, State
from gvdebug.languages.icl.store import Location, Value, bindings, cell, lookup
from gvdebug.languages.icl.syntax import LPTR, POINTERS, REF, THIS, Method, Seq
from gvdebug.text.display import listed

SKIP, ERROR = "skip", "error"
KEEPS_STORE = "(Σ, {}) →{} (Σ, {})"
CHANGES_STORE = "(Σ, {}) →{} (Σ′, {})"

_LISTED_LOCALS = 4


class Opening(Observer):
    """The judgement that `axiom` opens for the step from a state, whether that succeeds or not."""

    derives = True
    rule = ""

    def __init__(self, state: State) -> None:
        with suppress(Stuck):
            state[REDEX].rule(state, self)

    def open(self, rule: str, span: Span | None, text: str, *values: Any) -> None:
        self.rule, self.template = rule, text
        self.redex, _, self.result = values


def axiom(observer: Observer, rule: str, state: State, result: object, judgement: str = KEEPS_STORE) -> None:
    """Open the judgement of a step. Its values are the redex, the level and the result."""
    redex, _, n, _, _, _ = state
    level = n - 1 if type(redex.term) is Method else n
    term = partial(_redex_text, state)
    observer.open(rule, redex.span, judgement, term, level, result)
    if result is ERROR:
        observer.say("replaced {} by error", term)


def assignment(observer: Observer, rule: str, state: State, result: str) -> None:
    _, (*_, l1, l2), _, _, Σ, _ = state
    axiom(observer, rule, state, result, KEEPS_STORE if result == ERROR else CHANGES_STORE)
    observer.premise("lookup", None, "Σ({}) = {}", l1, lookup(Σ, l1))
    observer.premise("lookup", None, "Σ({}) = {}", l2, lookup(Σ, l2))


def assigned(observer: Observer, state: State, v: Value) -> None:
    _, ls, n, _, Σ, _ = state
    l1, l2 = ls[-2:]
    owner, name = cell(l1)
    observer.write(owner, name, lookup(Σ, l1)[1], v[1], (cell(l2), (n, len(ls) - 1)))
    if observer.derives:
        observer.premise("update", None, "Σ′ = Σ[{} ↦ {}]", l1, v)
        observer.say("set {} to {}, which {} held", l1, v[1], l2)


def dereference(observer: Observer, rule: str, state: State, v: Value) -> None:
    _, ls, n, _, _, _ = state
    l, place = ls[-1], len(ls) - 1
    observer.carry(n, place, (cell(l), (n, place)))
    if observer.derives:
        axiom(observer, rule, state, v[1])
        observer.premise("non-null", None, "Σ({}) = {}", l, v)
        observer.say("followed the {} {} to {}", v[0], l, v[1])


def temporary(observer: Observer, rule: str, state: State, l: Location, v: Value, operands: int) -> None:
    """The step puts `v` in the fresh temporary `l`, which takes the place of the redex's operand if it has one."""
    n, x, π = l
    place = len(state[LOCATIONS]) - operands
    observer.write(n, (x, π), UNSET, v[1], ((n, place),) if operands else ())
    observer.carry(n, place, ())
    if observer.derives:
        axiom(observer, rule, state, l, CHANGES_STORE)
        observer.premise("fresh", None, "{} is fresh, and Σ′ binds it to {}", l, v)


def allocation(observer: Observer, l: Location, default: Value) -> None:
    _created(observer, l, default)
    if observer.derives:
        observer.premise("default", None, "{0} is fresh, and Σ′ has default<{1}>({0})", l, default[0])
        observer.say("allocated {} on the heap; any pointer in it starts as null", l)


def call(observer: Observer, rule: str, state: State, C: str, method: Body, v: Value) -> None:
    _, ls, n, _, _, _ = state
    l1, l2 = ls[-2:]
    x, by_ref = (n + 1, method.parameter, ()), method.Ψ[method.parameter].tag == REF
    locals_ = method.bases[2 : method.variables]
    _passed(observer, l2, (n, len(ls) - 1), x, v, by_ref)
    observer.write(n + 1, (THIS, ()), UNSET, l1, ((n, len(ls) - 2),))
    for name in locals_:
        _created(observer, (n + 1, name, ()), method.defaults[name])
    if observer.derives:
        axiom(observer, rule, state, partial(show_term, method.source), CHANGES_STORE)
        observer.premise("lookup", None, "Σ({}) = {}", l1, C)
        observer.premise("method", method.source.span, "{} ∈ Δ", method.name)
        _passing_premise(observer, l2, x, v, by_ref)
        observer.premise("this", None, "Σ′ binds {} to {}", (n + 1, THIS, ()), (LPTR, l1))
        for name in locals_:
            observer.premise("default", None, "Σ′ has default({})", (n + 1, name, ()))
        sentence = "called {} with this = {} and {} = {}{}"
        observer.say(sentence, method.name, l1, method.parameter, _copy_text(l2, v), _fresh_text(locals_))


def returned(observer: Observer, rule: str, state: State, l: Location, v: Value) -> None:
    redex, (source,), above, K, _, _ = state
    n, by_ref = above - 1, redex.body.τ1.tag == REF
    _passed(observer, source, (above, 0), l, v, by_ref)
    observer.carry(n, len(K.top[1]), ())
    if observer.derives:
        axiom(observer, rule, state, l, CHANGES_STORE)
        observer.premise("fresh", None, "{} is fresh", l)
        if redex.body.may_dangle:
            observer.premise("lifetime", None, "the result points to no level above {}", n)
        _passing_premise(observer, source, l, v, by_ref)
        observer.premise("pop", None, "Σ′ has no level {}", above)
        sentence = "returned {} from {} in the temporary {}, and popped level {}"
        observer.say(sentence, _copy_text(source, v), redex.body.name, l, above)


def propagation(observer: Observer, state: State) -> None:
    redex, _, n, _, _, _ = state
    if isinstance(redex.term, Method):
        observer.say("passed the error out of the call at level {}, whose frame stays in the store", n)
    elif isinstance(redex.term, Seq):
        observer.say("passed the error on, leaving out the statements that follow")


def plug(context: Context, ls: Locations, text: str) -> str:
    """A context with a text in its hole."""
    term, hole = context.term, context.hole
    before = [SKIP if isinstance(term, Method) else show_location(ls[context.held - 1])] if hole else []
    return compose(term, [*before, text, *(show_term(part) for part in parts(term)[hole + 1 :])])


def _redex_text(state: State) -> str:
    redex, ls, _, _, _, _ = state
    if redex.hole:
        return plug(redex.hole, ls, ERROR)
    done = [SKIP] if isinstance(redex.term, Seq | Method) else []
    operands = len(parts(redex.term)) - len(done)
    return compose(redex.term, done + [show_location(l) for l in ls[len(ls) - operands :]])


def _passed(observer: Observer, source: Location, place: Cell, l: Location, v: Value, by_ref: bool) -> None:
    """An argument or a result: `l` is bound to `source`, which stood at `place`, or becomes a copy of it."""
    n, x, _ = l
    if by_ref:
        observer.write(n, (x, ()), UNSET, source, (place,))
        return
    level, y, prefix = source
    for π, (tag, pv) in bindings(v):
        new = pv if tag in POINTERS else (n, x, π)
        observer.write(n, (x, π), UNSET, new, (cell((level, y, prefix + π)), place))


def _passing_premise(observer: Observer, source: Location, l: Location, v: Value, by_ref: bool) -> None:
    if by_ref:
        observer.premise("bind", None, "Σ′ binds {} to {}", l, v)
    else:
        observer.premise("copy", None, "Σ′ has copy_store(Σ, {}, {})", source, l)


def _created(observer: Observer, l: Location, default: Value) -> None:
    n, x, _ = l
    for π, (tag, _) in bindings(default):
        owner, name = cell((n, x, π))
        observer.write(owner, name, UNSET, None if tag in POINTERS else (n, x, π), ())


def _copy_text(source: Location, v: Value) -> str:
    tag, pv = v
    if tag not in POINTERS:
        return f"a copy of {show_location(source)}"
    return show_value(v) if tag == REF else show_location(pv) if pv else "null"


def _fresh_text(locals_: list[str]) -> str:
    if len(locals_) > _LISTED_LOCALS:
        return "; any pointer in its locals starts as null"
    return f"; any pointer in {listed(locals_)} starts as null" if locals_ else ""
