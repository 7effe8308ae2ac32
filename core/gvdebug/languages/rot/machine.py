"""The operational semantics (Section 3.2), as a machine that opens one node of the big-step derivation at each step.

    a   the command          σ   the data store       S   the local variables      n   the steps taken
    r   the register         μ   the method store     K   the open nodes           h   an object name

Causes follow values. A selection or an update is fed by the value that it moves, and not by its receiver.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from gvdebug.calculus import UNSET, Observer, Ref, Stuck
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.notation import show
from gvdebug.languages.rot.relations import ALLOC, TRIVIAL
from gvdebug.languages.rot.state import (
    HALT,
    NO_VARIABLES,
    REGISTER,
    Call,
    Close,
    DataStore,
    Frame,
    Halt,
    MethodStore,
    Stack,
    State,
    Then,
    Value,
)
from gvdebug.languages.rot.statics import Unit
from gvdebug.languages.rot.syntax import (
    Binding,
    Command,
    Composition,
    Conditional,
    Constant,
    FieldSelection,
    FieldUpdate,
    LocalVariable,
    MethodInvocation,
    ObjectConstruction,
)
from gvdebug.text.display import shorten

_new = tuple.__new__  # a named tuple's own constructor would double the time of a step

RECEIVER = "{} ∈ H"
IMPLEMENTATION = "μ({})({}) = {}"
RETURNS = "{} returns {}"
CONCLUDED = "{} ⊢ {} ⇝ {}"
OPENED = "{} ⊢ {} ⇝ …"
_FROM_REGISTER = (REGISTER,)
_VALUES_WIDTH = 120


def constant(a: Constant, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        observer.open("Constant", a.span, CONCLUDED, r, a.span, a.c)
        # A constant that is a whole branch, as in the negation `true <> false`, comes from the guard.
        observer.write(*REGISTER, r, a.c, _FROM_REGISTER if type(K.command) is Conditional else ())
        observer.say("set the register to {}", a.c)
    return _done(a.c, σ, μ, S, K, call, n + 1)


def local_variable(a: LocalVariable, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    r1 = S[a.v]
    if observer:
        observer.open("LocalVariable", a.span, CONCLUDED, r, a.span, r1)
        observer.premise("variable", a.span, "S({}) = {}", a.v, r1)
        observer.write(*REGISTER, r, r1, ((call.depth, a.v),))
        observer.say("read {} from {}", r1, a.v)
    return _done(r1, σ, μ, S, K, call, n + 1)


def conditional(a: Conditional, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        observer.open("Conditional", a.span, OPENED, r, a.span)
        observer.say("took the {} branch, as the register was {}", "right" if r else "left", r)
    K = _new(Close, (a, n, r, K, K.waiting if type(K) is Close else K, n + 1, r))
    return _new(State, (a.a1 if r else a.a0, r, σ, μ, S, K, call, n + 1))


def composition(a: Composition, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        observer.open("Composition", a.span, OPENED, r, a.span)
        observer.say("began a composition with {}", a.a0.span)
    return _new(State, (a.a0, r, σ, μ, S, _new(Then, (a, n, r, K, S)), call, n + 1))


def binding(a: Binding, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        observer.open("Binding", a.span, OPENED, r, a.span)
        observer.write(call.depth, a.v, UNSET, r, _FROM_REGISTER)
        observer.say("bound {} to {}", a.v, r)
    K = _new(Close, (a, n, r, K, K.waiting if type(K) is Close else K, n + 1, r))
    return _new(State, (a.body, r, σ, μ, S.set(a.v, r), K, call, n + 1))


def object_construction(a: ObjectConstruction, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    h = Ref(μ.size + 1, a.T)
    cells = {ALLOC: True, **a.fields}
    if observer:
        _report_construction(a, r, h, observer)
    return _done(h, σ.set(h.number, cells), μ.set(h.number, a), S, K, call, n + 1)


def field_selection(a: FieldSelection, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise _nil_receiver(a, f"select the field `{a.f}` of", observer)
    r1 = σ[r.number][a.f]
    if observer:
        observer.open("FieldSelection", a.span, CONCLUDED, r, a.span, r1)
        observer.premise("non-nil", a.span, RECEIVER, r)
        observer.premise("select", a.span, "select(σ, {}, {}) = {}", r, a.f, r1)
        observer.write(*REGISTER, r, r1, ((r, a.f),))
        observer.say("read {} from {}.{}", r1, r, a.f)
    return _done(r1, σ, μ, S, K, call, n + 1)


def field_update(a: FieldUpdate, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise _nil_receiver(a, f"update the field `{a.f}` of", observer)
    cells, value = σ[r.number], S[a.v]
    if observer:
        observer.open("FieldUpdate", a.span, CONCLUDED, r, a.span, r)
        observer.premise("non-nil", a.span, RECEIVER, r)
        observer.premise("store", a.span, "σ' = store(σ, {}, {}, {})", r, a.f, value)
        observer.write(r, a.f, cells[a.f], value, ((call.depth, a.v),))
        observer.say("set {}.{} to {}", r, a.f, value)
    return _done(r, σ.set(r.number, {**cells, a.f: value}), μ, S, K, call, n + 1)


def method_invocation(a: MethodInvocation, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise _nil_receiver(a, f"invoke the method `{a.m}` on", observer)
    unit = μ[r.number].methods[a.m]
    if observer:
        observer.open("MethodInvocation", a.span, OPENED, r, a.span)
        observer.premise("non-nil", a.span, RECEIVER, r)
        observer.premise("implementation", unit.span, IMPLEMENTATION, r, a.m, unit.body.span)
        observer.say("invoked {} on {}", a.m, r)
    callee = _new(Call, (a, n, r, K, S, σ, unit, call, call.depth + 1))
    return _new(State, (unit.body, r, σ, μ, NO_VARIABLES, callee, callee, n + 1))


def return_(unit: Unit, state: State, observer: Observer | None) -> State:
    """Return is no rule of the paper. It executes conclusion (7) of the main theorem: the relation holds."""
    _, r, σ, μ, S, _, call, n = state
    if observer:
        observer.open("Return", unit.span, RETURNS, unit.name, r)
    if is_checked(unit) and not Transition(state, call).holds(unit.R.relation):
        from gvdebug.languages.rot.explanation import breach

        raise breach(state, observer)
    if observer:
        _report_return(state, observer)
    if call.below is None or call.caller is None:
        return State(HALT, r, σ, μ, S, call, call, n + 1)
    return _done(r, σ, μ, call.S, call.below, call.caller, n + 1)


RULES: dict[type, Callable[[Any, State, Observer | None], State | None]] = {
    Constant: constant,
    LocalVariable: local_variable,
    Conditional: conditional,
    Composition: composition,
    Binding: binding,
    ObjectConstruction: object_construction,
    FieldSelection: field_selection,
    FieldUpdate: field_update,
    MethodInvocation: method_invocation,
    Unit: return_,
    Halt: lambda halt, state, observer: None,
}


def rule_name(control: Command | Unit | Halt) -> str:
    return type(control).__name__ if isinstance(control, Command) else "Return" if isinstance(control, Unit) else ""


def is_checked(unit: Unit) -> bool:
    """Whether the unit's Return has a relation to evaluate."""
    return unit.R is not TRIVIAL and unit.R.evaluable


def _done(r: Value, σ: DataStore, μ: MethodStore, S: Stack, K: Frame, call: Call, n: int) -> State:
    """Close each node whose last premise has just ended, and go on with what waits below them."""
    frame = K.waiting if type(K) is Close else K
    if type(frame) is not Then:
        return _new(State, (call.unit, r, σ, μ, S, call, call, n))
    a, start, r0, K, S = frame
    K = _new(Close, (a, start, r0, K, K.waiting if type(K) is Close else K, n, r))
    return _new(State, (a.a1, r, σ, μ, S, K, call, n))


def _nil_receiver(a: Command, action: str, observer: Observer | None) -> Stuck:
    if observer:
        observer.open(rule_name(a), a.span, OPENED, None, a.span)
    message = f"cannot {action} nil"
    return Stuck("non-nil", "nil ∈ H", message, wanted="an object", found="nil", detail=a.span, cells=_FROM_REGISTER)


def _report_construction(a: ObjectConstruction, r: Value, h: Ref, observer: Observer) -> None:
    observer.open("ObjectConstruction", a.span, CONCLUDED, r, a.span, h)
    observer.premise("name", a.span, RECEIVER, h)
    observer.premise("unallocated", a.span, "select(σ, {}, alloc) = false", h)
    observer.write(h, ALLOC, UNSET, True, ())
    for f, c in a.fields.items():
        observer.premise("field", a.span, "select(σ', {}, {}) = {}", h, f, c)
        observer.write(h, f, UNSET, c, ())
    for m, unit in a.methods.items():
        observer.premise("method", unit.span, "μ'({})({}) = {}", h, m, unit.body.span)
        observer.write(h, m, UNSET, unit.place, ())
    observer.write(*REGISTER, r, h, ())
    observer.say("constructed {}{}", h, partial(_initial_values, a))


def _initial_values(a: ObjectConstruction) -> str:
    values = ", ".join(f"{f} = {show(c)}" for f, c in a.fields.items())
    return values and f" with {shorten(values, _VALUES_WIDTH)}"


def _report_return(state: State, observer: Observer) -> None:
    unit = state.call.unit
    if observer.derives:
        from gvdebug.languages.rot.explanation import fulfilment

        observer.attach(lambda: fulfilment(state))
    checked = ", and its relation held" if is_checked(unit) else ""
    observer.say("{} returned {}{}", unit.name, state.r, checked)
