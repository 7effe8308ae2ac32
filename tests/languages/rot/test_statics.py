"""Environments and typing."""

import pytest

from gvdebug import Rejected
from tests.helpers import check, errors, run

VEHICLES = """\
type Vehicle <: Object  type Bus <: Vehicle  type Van <: Vehicle  type Driver <: Object
field moving: Vehicle -> Boolean  field next: Bus -> Bus  field laden: Van -> Boolean
method awake: Driver -> Boolean
"""
BUS, VAN = "[Bus: moving = true, next = nil]", "[Van: laden = true, moving = true]"


def first_error(text):
    """The rule of the only error, and the text from its position on."""
    [error] = check("rot", text).diagnostics
    return error.rule, text.split("\n")[error.span.line - 1][error.span.column - 1 :]


@pytest.mark.parametrize(
    ("declaration", "rule"),
    [
        ("type Bus <: Object", "TypesInEnvironments"),
        ("type Object <: Object", "TypesInEnvironments"),
        ("type Tram <: Tram", "TypesInEnvironments"),
        ("type Bit <: Boolean", "TypesInEnvironments"),
        ("field awake: Bus -> Bus", "FieldsInEnvironments"),
        ("field seats: Bus -> moving", "FieldsInEnvironments"),
        ("field seats: Boolean -> Bus", "FieldsInEnvironments"),
        ("method stop: Tram -> Bus", "MethodsInEnvironments"),
        ("method Van: Bus -> Bus", "MethodsInEnvironments"),
        ("method stop: Bus -> Bus : s[r, awake] = true", "MethodsInEnvironments"),
        ("method stop: Bus -> Bus : s[moving, r] = true", "MethodsInEnvironments"),
        ("method stop: Bus -> Bus : (forall a, b :: a = b && a = s && b = r)", "MethodsInEnvironments"),
        ("method stop: Bus -> Bus : (forall moving :: moving = r && s[r, moving] = true)", "MethodsInEnvironments"),
    ],
)
def test_a_bad_declaration_is_reported_at_its_keyword_before_any_typing(declaration, rule):
    assert first_error(f"{VEHICLES}{declaration}\nmain do unknown") == (rule, declaration)


def test_a_bad_declaration_is_left_out():
    text = "type A <: Nothing\nfield f: A -> A\ntype A <: Object\nmain do nil"
    assert errors("rot", text) == [("TypesInEnvironments", 1), ("FieldsInEnvironments", 2)]


@pytest.mark.parametrize(
    ("command", "rule", "at"),
    [
        ("true; Bus", "LocalVariable", "Bus"),
        ("(with x: Object do x); x", "LocalVariable", "x"),
        ("with x: Object do [Driver: awake = x]", "LocalVariable", "x]"),
        ("nil; true <> true", "Conditional", "<> true"),
        ("true; true <> nil", "Conditional", "<> nil"),
        ("true; with x: Object do x", "Binding", "with x: Object do x"),
        ("with x: Tram do x", "WellFormedCommandEnvironment", "with x: Tram do x"),
        ("with Bus: Object do nil", "WellFormedCommandEnvironment", "with Bus: Object do nil"),
        ("with x: Object do with x: Object do x", "WellFormedCommandEnvironment", "with x: Object do x"),
        ("nil; [Boolean:]", "ObjectConstruction", "[Boolean:]"),
        ("nil; [Bus: next = nil]", "ObjectConstruction", "[Bus: next = nil]"),
        ("[Vehicle: moving = true, next = nil]", "ObjectConstruction", "next = nil]"),
        ("[Vehicle: moving = true, moving = false]", "ObjectConstruction", "moving = false]"),
        ("[Vehicle: moving = nil]", "ObjectConstruction", "moving = nil]"),
        ("[Vehicle: moving = true; true]", "ObjectConstruction", "moving = true; true]"),
        ("[Driver: awake = nil]", "Subsumption", "awake = nil]"),
        (f"{VAN}.next", "FieldSelection", "next"),
        (f"{BUS}; with v: Vehicle do next", "FieldSelection", "next"),
        (f"true; {BUS} <> {VAN}; laden", "FieldSelection", "laden"),
        ("true; with b: Boolean do nil.laden := b.next", "FieldSelection", "next"),
        (f"{VAN}; with v: Van do {BUS}.next := v", "FieldUpdate", "next := v"),
        (f"{BUS}.next := next", "FieldUpdate", "next := next"),
        ("with x: Object do x := x", "FieldUpdate", "x := x"),
        (f"{BUS}.awake", "MethodInvocation", "awake"),
    ],
)
def test_a_command_that_cannot_be_typed(command, rule, at):
    assert first_error(f"{VEHICLES}main do\n{command}") == (rule, at)
    with pytest.raises(Rejected):
        run("rot", f"{VEHICLES}main do\n{command}")


@pytest.mark.parametrize(
    "main",
    [
        "main: Bus -> Bus do next",
        f"main: Object -> Vehicle do true; {BUS} <> {VAN}",
        f"main: Object -> Van do true; nil <> {VAN}",
        "main: Object -> Driver do true; nil <> nil",
        "main: Object -> Van do true; with b: Boolean do nil.moving := b",
        "main: Object -> Van do true; with b: Boolean do nil.moving := b <> nil.laden := b",
        "main: Object -> Object do true; with b: Boolean do nil.laden := b <> [Driver: awake = (true)]",
        f"main: Object -> Bus do true; with b: Boolean do {BUS}.moving := b",
    ],
)
def test_nil_and_subtypes_fit_wherever_the_rules_allow(main):
    assert errors("rot", VEHICLES + main) == []


@pytest.mark.parametrize(
    "signature", ["Boolean -> Boolean", "Object -> Tram", "Object -> Bus", "Bus -> Boolean : r = s"]
)
def test_a_bad_claim_of_main(signature):
    assert errors("rot", f"{VEHICLES}main: {signature} do true") == [("Subsumption", 4)]


def test_each_unit_reports_its_first_error():
    text = VEHICLES + "main do [Driver: awake =\none;\ntwo];\nthree;\nfour"
    assert errors("rot", text) == [("LocalVariable", 5), ("LocalVariable", 7)]
