"""What the rules of `machine` tell an observer: writes, moves of permissions, and a sentence on the step.

Each function is given the state before the step. Texts are put together only if they are shown.
"""

from collections.abc import Sequence
from functools import partial

from gvdebug.calculus import UNSET, Cell, Holder, Observer, Ref
from gvdebug.languages.vl import advice
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import report_access
from gvdebug.languages.vl.notation import show_value
from gvdebug.languages.vl.permissions import Footprint, Pages, Permissions, without
from gvdebug.languages.vl.state import Loop, State, Store
from gvdebug.text.display import count, listed, shorten

GRANTED = "granted by new"
PASSED = "passed"
KEPT_BACK = "kept back by the precondition"
RETURNED = "returned"
DROPPED_BY_POSTCONDITION = "dropped by the postcondition"
RELEASED = "released"
SET_ASIDE = "set aside by a loop"
GIVEN_BACK = "given back by a loop"
DROPPED_BY_INVARIANT = "dropped by the invariant"

_MOST_NAMED = 3
_ARGUMENTS_WIDTH = 60


def assignment(observer: Observer, depth: int, rho: Store, x: str, v: s.Value, sentence: str) -> None:
    observer.write(depth, x, rho.get(x, UNSET), v)
    if observer.derives:
        observer.premise("update", None, "ρ′ = ρ[{} ↦ {}]", x, v)
        observer.say(sentence, x, v)


def field_update(observer: Observer, target: s.FieldRead, o: Ref, old: s.Value, v: s.Value) -> None:
    observer.write(o, target.name, old, v)
    if observer.derives:
        report_access(observer, target, o, target.name)
        observer.premise("update", None, "H′ = H[{} ↦ [{} ↦ {}]]", o, target.name, v)
        observer.say("set {}, which is {}.{}, to {}", target.span, o, target.name, v)


def allocation(observer: Observer, state: State, x: str, o: Ref, cls: s.Class, defaults: Sequence[s.Value]) -> None:
    cells = [(o, field.name) for field in cls.fields]
    for (_, name), v in zip(cells, defaults, strict=True):
        observer.write(o, name, UNSET, v, ())
    observer.write(state.stack.depth, x, state.rho.get(x, UNSET), o, ())
    observer.move(GRANTED, cells, None, state.holder)
    if observer.derives:
        observer.premise("fresh", None, "{} ∉ dom(H)", o)
        observer.premise("granted", None, "A′ = A ∪ {{{}}}", ", ".join(f"({o}, {name})" for _, name in cells))
        observer.say("allocated {}" if x == s.TEMPORARY else "allocated {} and set {} to it", o, x)


def call(
    observer: Observer,
    state: State,
    method: s.Method,
    rho1: Store,
    sources: Sequence[tuple[str, Sequence[Cell]]],
    footprint: Footprint,
    kept: Permissions,
) -> None:
    caller = state.holder
    callee = title, depth = method.title, caller[1] + 1
    for x, cells in sources:
        observer.write(depth, x, UNSET, rho1[x], cells)
    if method.type != s.VOID:
        observer.write(depth, s.RESULT, UNSET, rho1[s.RESULT], ())
    imprecise = method.requires.imprecise
    _hand_over(observer, state, PASSED, footprint, imprecise, caller, callee)
    if kept:
        help = partial(advice.for_precondition, state, method, rho1, footprint)
        observer.move(KEPT_BACK, state.locations(kept), caller, caller, False, help)
    if observer.derives:
        _footprint_premise(observer, state, "A′", "pre", footprint, "A, as pre is imprecise" if imprecise else "")
        arguments = shorten(", ".join(show_value(rho1[each.name]) for each in method.parameters), _ARGUMENTS_WIDTH)
        name = f"{rho1[s.THIS]}.{method.name}" if method.owner else title
        passed = "every permission, because of a ?" if imprecise and state.held else _some(state, footprint)
        observer.say("called {}({}) and passed it {}", name, arguments, passed)


def finish(
    observer: Observer, state: State, method: s.Method, footprint: Footprint, dropped: Permissions, precise: bool
) -> None:
    caller, callee = state.stack.caller, state.holder
    assert caller
    x = caller.point.target
    if x:
        observer.write(caller.stack.depth, x, caller.rho.get(x, UNSET), state.rho[s.RESULT], [(callee[1], s.RESULT)])
    _hand_over(observer, state, RETURNED, footprint, not precise, callee, caller.holder)
    if dropped:
        help = partial(advice.for_postcondition, state, method, footprint)
        observer.move(DROPPED_BY_POSTCONDITION, state.locations(dropped), callee, None, False, help)
    if observer.derives:
        whole = "" if precise else f"A′, as {'post' if method.ensures.imprecise else 'pre'} is imprecise"
        _footprint_premise(observer, state, "A″", "post", footprint, whole)
        result = f" {show_value(state.rho[s.RESULT])}" if x else ""
        target = f" into {x}" if x and x != s.TEMPORARY else ""
        observer.say("{} returned{}{}{}", callee[0], result, target, _dropping(state, "its postcondition", dropped))


def release(observer: Observer, state: State, footprint: Footprint) -> None:
    observer.move(RELEASED, state.locations(footprint), state.holder, None, False, partial(advice.for_release, state))
    if observer.derives:
        observer.premise("footprint", None, "A′ = A \\ {}", _as_set(state, footprint))
        observer.say("released {}", _some(state, footprint))


def branch(observer: Observer, statement: s.If, outcome: bool) -> None:
    taken = "took the first branch" if outcome else "took the else branch" if statement.otherwise else "skipped the if"
    observer.say("found that `{}` was {}, and {}", statement.test.span, outcome, taken)


def loop_entry(observer: Observer, state: State, loop: Loop, footprint: Footprint) -> None:
    if loop.aside:
        help = partial(advice.for_invariant, state, loop.statement, footprint)
        observer.move(SET_ASIDE, state.locations(loop.aside), state.holder, loop.holder(state.holder), False, help)
    if observer.derives:
        _invariant_premise(observer, state, loop.statement, footprint)
        observer.say("entered the loop{}", f" and set aside {_some(state, loop.aside)}" if loop.aside else "")


def loop_test(observer: Observer, state: State, statement: s.While, outcome: bool) -> None:
    loop = state.stack.loop
    if outcome:
        observer.say("found that `{}` was true, and began an iteration", statement.test.span)
    elif loop and loop.aside:
        observer.move(GIVEN_BACK, state.locations(loop.aside), loop.holder(state.holder), state.holder)
        sentence = "found that `{}` was false, left the loop and took back {}"
        observer.say(sentence, statement.test.span, partial(_some, state, loop.aside))
    else:
        observer.say("found that `{}` was false, and left the loop", statement.test.span)


def iteration(observer: Observer, state: State, loop: s.While, footprint: Footprint, dropped: Permissions) -> None:
    if dropped:
        help = partial(advice.for_invariant, state, loop, footprint)
        observer.move(DROPPED_BY_INVARIANT, state.locations(dropped), state.holder, None, False, help)
    if observer.derives:
        _invariant_premise(observer, state, loop, footprint)
        observer.say("finished an iteration{}", _dropping(state, "the invariant", dropped))


def _hand_over(
    observer: Observer, state: State, kind: str, footprint: Footprint, whole: bool, source: Holder, target: Holder
) -> None:
    """Move what a contract names, and the rest as well if a `?` takes the `whole` set."""
    if footprint:
        observer.move(kind, state.locations(footprint), source, target)
    if whole and (rest := without(state.held, footprint)):
        observer.move(kind, state.locations(rest), source, target, True)


def _invariant_premise(observer: Observer, state: State, loop: s.While, footprint: Footprint) -> None:
    whole = "A, as inv is imprecise" if loop.invariant.imprecise else ""
    _footprint_premise(observer, state, "A′", "inv", footprint, whole)


def _footprint_premise(observer: Observer, state: State, name: str, of: str, footprint: Footprint, whole: str) -> None:
    observer.premise("footprint", None, "{} = {}", name, whole or f"⌊{of}⌋ = {_as_set(state, footprint)}")


def _as_set(state: State, pages: Pages) -> str:
    locations = state.locations(pages).in_order
    rest = [f"… {len(locations) - _MOST_NAMED:,} more"] if len(locations) > _MOST_NAMED else []
    return "{" + ", ".join([*(f"({o}, {f})" for o, f in locations[:_MOST_NAMED]), *rest]) + "}"


def _some(state: State, pages: Pages) -> str:
    locations = state.locations(pages).in_order
    if len(locations) > _MOST_NAMED:
        return count(len(locations), "permission")
    names = listed([f"{o}.{f}" for o, f in locations])
    return f"the permission{'s' if len(locations) > 1 else ''} for {names}" if names else "no permission"


def _dropping(state: State, clause: str, dropped: Permissions) -> str:
    return f", and {clause} dropped {_some(state, dropped)}" if dropped else ""
