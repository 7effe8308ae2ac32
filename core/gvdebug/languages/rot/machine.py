"""The operational semantics (Section 3.2), as a machine that opens one node of the big-step derivation at each step.

a   the command          σ   the data store       S   the local variables      n   the steps taken
r   the register         μ   the method store     K   the open nodes           h   an object name
"""

from collections.abc import Callable
from typing import Any

from gvdebug.calculus import Observer, Ref
from gvdebug.languages.rot import failures, reporting
from gvdebug.languages.rot.evaluation import Transition
from gvdebug.languages.rot.state import (
    HALT,
    NO_VARIABLES,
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
    Unit,
)
from gvdebug.toolkit.tuples import make


def constant(a: Constant, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        reporting.constant(observer, a, r, K)
    return _done(a.c, σ, μ, S, K, call, n + 1)


def local_variable(a: LocalVariable, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    r1 = S[a.v]
    if observer:
        reporting.local_variable(observer, a, r, r1, call.depth)
    return _done(r1, σ, μ, S, K, call, n + 1)


def conditional(a: Conditional, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer and observer.derives:
        reporting.conditional(observer, a, r)
    K = make(Close, (a, n, r, K, K.waiting if type(K) is Close else K, n + 1, r))
    return make(State, (a.a1 if r else a.a0, r, σ, μ, S, K, call, n + 1))


def composition(a: Composition, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer and observer.derives:
        reporting.composition(observer, a, r)
    return make(State, (a.a0, r, σ, μ, S, make(Then, (a, n, r, K, S)), call, n + 1))


def binding(a: Binding, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if observer:
        reporting.binding(observer, a, r, call.depth)
    K = make(Close, (a, n, r, K, K.waiting if type(K) is Close else K, n + 1, r))
    return make(State, (a.body, r, σ, μ, S.set(a.v, r), K, call, n + 1))


def object_construction(a: ObjectConstruction, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    h = make(Ref, (μ.size + 1, a.T))
    if observer:
        reporting.object_construction(observer, a, r, h)
    return _done(h, σ.set(h.number, a.cells), μ.set(h.number, a), S, K, call, n + 1)


def field_selection(a: FieldSelection, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise failures.nil_receiver(a, observer)
    r1 = σ[r.number][a.f]
    if observer:
        reporting.field_selection(observer, a, r, r1)
    return _done(r1, σ, μ, S, K, call, n + 1)


def field_update(a: FieldUpdate, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise failures.nil_receiver(a, observer)
    cells, value = σ[r.number], S[a.v]
    if observer:
        reporting.field_update(observer, a, r, cells[a.f], value, call.depth)
    return _done(r, σ.set(r.number, {**cells, a.f: value}), μ, S, K, call, n + 1)


def method_invocation(a: MethodInvocation, state: State, observer: Observer | None) -> State:
    _, r, σ, μ, S, K, call, n = state
    if type(r) is not Ref:
        raise failures.nil_receiver(a, observer)
    unit = μ[r.number].methods[a.m]
    if observer and observer.derives:
        reporting.method_invocation(observer, a, r, unit)
    callee = make(Call, (a, n, r, K, S, σ, unit, call, call.depth + 1))
    return make(State, (unit.body, r, σ, μ, NO_VARIABLES, callee, callee, n + 1))


def return_(unit: Unit, state: State, observer: Observer | None) -> State:
    """Return is no rule of the paper. It executes conclusion (7) of the main theorem: the relation holds."""
    _, r, σ, μ, S, _, call, n = state
    if observer and observer.derives:
        observer.open("Return", unit.span, reporting.RETURNS, unit.name, r)
    if unit.is_checked and not Transition(state, call).holds(unit.R.relation):
        raise failures.broken_relation(state, observer)
    if observer and observer.derives:
        reporting.return_(observer, state)
    if call.below is None or call.caller is None:
        return State(HALT, r, σ, μ, S, call, call, n + 1)
    return _done(r, σ, μ, call.S, call.below, call.caller, n + 1)


def _halted(control: Halt, state: State, observer: Observer | None) -> None:
    """No rule applies once `main` has returned."""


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
    Halt: _halted,
}
STEP_RULES = (*(form.__name__ for form in RULES if issubclass(form, Command)), "Return")


def rule_name(control: Command | Unit | Halt) -> str:
    return type(control).__name__ if isinstance(control, Command) else "Return" if isinstance(control, Unit) else ""


def could_fail(state: State) -> bool:
    control = state.control
    return control.is_checked if isinstance(control, Unit) else isinstance(control, failures.NeedsReceiver)


def _done(r: Value, σ: DataStore, μ: MethodStore, S: Stack, K: Frame, call: Call, n: int) -> State:
    """Close each node whose last premise has just ended, and go on with what waits below them."""
    frame = K.waiting if type(K) is Close else K
    if type(frame) is not Then:
        return make(State, (call.unit, r, σ, μ, S, call, call, n))
    a, start, r0, K, S = frame
    K = make(Close, (a, start, r0, K, K.waiting if type(K) is Close else K, n, r))
    return make(State, (a.a1, r, σ, μ, S, K, call, n))
