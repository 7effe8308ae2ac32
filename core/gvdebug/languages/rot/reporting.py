"""What the rules of `machine` tell an observer. `r` is the register before the step, and `r1` after it.

Causes follow values. A selection or an update is fed by the value that it moves, and not by its receiver.
"""

from functools import partial

from gvdebug.calculus import UNSET, Observer, Ref
from gvdebug.languages.rot.explanation import fulfilment
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.relations import ALLOC
from gvdebug.languages.rot.state import (
    REGISTER,
    Frame,
    State,
    Value,
)
from gvdebug.languages.rot.syntax import (
    Binding,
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
from gvdebug.text.display import shorten

RECEIVER = "{} ∈ H"
IMPLEMENTATION = "μ({})({}) = {}"
RETURNS = "{} returns {}"
CONCLUDED = "{} ⊢ {} ⇝ {}"
OPENED = "{} ⊢ {} ⇝ …"

_FROM_REGISTER = (REGISTER,)
_VALUES_WIDTH = 120


def constant(observer: Observer, a: Constant, r: Value, K: Frame) -> None:
    """A constant that is a whole branch, as in the negation `true <> false`, comes from the guard."""
    observer.write(*REGISTER, r, a.c, _FROM_REGISTER if type(K.command) is Conditional else ())
    if observer.derives:
        observer.open("Constant", a.span, CONCLUDED, r, a.span, a.c)
        observer.say("set the register to {}", a.c)


def local_variable(observer: Observer, a: LocalVariable, r: Value, r1: Value, depth: int) -> None:
    observer.write(*REGISTER, r, r1, ((depth, a.v),))
    if observer.derives:
        observer.open("LocalVariable", a.span, CONCLUDED, r, a.span, r1)
        observer.premise("variable", a.span, "S({}) = {}", a.v, r1)
        observer.say("read {} from {}", r1, a.v)


def conditional(observer: Observer, a: Conditional, r: Value) -> None:
    observer.open("Conditional", a.span, OPENED, r, a.span)
    observer.say("took the {} branch, as the register was {}", "right" if r else "left", r)


def composition(observer: Observer, a: Composition, r: Value) -> None:
    observer.open("Composition", a.span, OPENED, r, a.span)
    observer.say("began a composition with {}", a.a0.span)


def binding(observer: Observer, a: Binding, r: Value, depth: int) -> None:
    observer.write(depth, a.v, UNSET, r, _FROM_REGISTER)
    if observer.derives:
        observer.open("Binding", a.span, OPENED, r, a.span)
        observer.say("bound {} to {}", a.v, r)


def object_construction(observer: Observer, a: ObjectConstruction, r: Value, h: Ref) -> None:
    observer.write(h, ALLOC, UNSET, True, ())
    for f, c in a.fields.items():
        observer.write(h, f, UNSET, c, ())
    for m, unit in a.methods.items():
        observer.write(h, m, UNSET, unit.place, ())
    observer.write(*REGISTER, r, h, ())
    if observer.derives:
        observer.open("ObjectConstruction", a.span, CONCLUDED, r, a.span, h)
        observer.premise("name", a.span, RECEIVER, h)
        observer.premise("unallocated", a.span, "select(σ, {}, alloc) = false", h)
        for f, c in a.fields.items():
            observer.premise("field", a.span, "select(σ', {}, {}) = {}", h, f, c)
        for m, unit in a.methods.items():
            observer.premise("method", unit.span, "μ'({})({}) = {}", h, m, unit.body.span)
        observer.say("constructed {}{}", h, partial(_initial_values, a))


def field_selection(observer: Observer, a: FieldSelection, r: Ref, r1: Value) -> None:
    observer.write(*REGISTER, r, r1, ((r, a.f),))
    if observer.derives:
        observer.open("FieldSelection", a.span, CONCLUDED, r, a.span, r1)
        observer.premise("non-nil", a.span, RECEIVER, r)
        observer.premise("select", a.span, "select(σ, {}, {}) = {}", r, a.f, r1)
        observer.say("read {} from {}.{}", r1, r, a.f)


def field_update(observer: Observer, a: FieldUpdate, r: Ref, old: Value, value: Value, depth: int) -> None:
    observer.write(r, a.f, old, value, ((depth, a.v),))
    if observer.derives:
        observer.open("FieldUpdate", a.span, CONCLUDED, r, a.span, r)
        observer.premise("non-nil", a.span, RECEIVER, r)
        observer.premise("store", a.span, "σ' = store(σ, {}, {}, {})", r, a.f, value)
        observer.say("set {}.{} to {}", r, a.f, value)


def method_invocation(observer: Observer, a: MethodInvocation, r: Ref, unit: Unit) -> None:
    observer.open("MethodInvocation", a.span, OPENED, r, a.span)
    observer.premise("non-nil", a.span, RECEIVER, r)
    observer.premise("implementation", unit.span, IMPLEMENTATION, r, a.m, unit.body.span)
    observer.say("invoked {} on {}", a.m, r)


def return_(observer: Observer, state: State) -> None:
    unit = state.call.unit
    observer.attach(partial(fulfilment, state))
    observer.say("{} returned {}{}", unit.name, state.r, ", and its relation held" if unit.is_checked else "")


def _initial_values(a: ObjectConstruction) -> str:
    values = ", ".join(f"{f} = {show_value(c)}" for f, c in a.fields.items())
    return values and f" with {shorten(values, _VALUES_WIDTH)}"
