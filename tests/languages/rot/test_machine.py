"""The operational semantics, its failures, and their causes."""

import pytest

from tests.helpers import causes, rules_fired, run, start

DOOR = """\
type Door <: Object
field open: Door -> Boolean
field other: Door -> Door
method peek: Door -> Boolean
main do [Door: open = true, other = nil, peek = open]; with door: Door do
"""
PRELUDE = ["Composition", "ObjectConstruction", "Binding"]


@pytest.mark.parametrize(
    ("command", "rules", "result"),
    [
        ("nil", "Constant", "nil"),
        ("((door))", "LocalVariable", "Door#1"),
        ("open", "FieldSelection", "true"),
        ("[Object:]", "ObjectConstruction", "Object#2"),
        ("other := door; other", "Composition FieldUpdate FieldSelection", "Door#1"),
        ("peek", "MethodInvocation FieldSelection Return", "true"),
        ("true; nil <> door", "Composition Constant Conditional LocalVariable", "Door#1"),
        ("false; nil <> door", "Composition Constant Conditional Constant", "nil"),
        ("with d: Door do d", "Binding LocalVariable", "Door#1"),
        ("door.other := door.open", "Composition Composition LocalVariable FieldUpdate FieldSelection", "true"),
        (
            "true; false <> door.open",
            "Composition Constant Conditional Composition LocalVariable FieldSelection",
            "true",
        ),
    ],
)
def test_each_node_of_the_derivation_is_one_step(command, rules, result):
    assert rules_fired(start("rot", DOOR + command)) == [*PRELUDE, *rules.split(), "Return"]
    assert run("rot", DOOR + command).value("r") == result


def test_a_variable_ends_with_its_binding_and_stays_in_sight_at_the_end():
    session = run("rot", DOOR + "(with gone: Door do open); with last: Boolean do nil")
    assert [session.value(path) for path in ("gone", "last", "door.open", "door.peek")] == [None, "true", "true", None]


@pytest.mark.parametrize(
    ("command", "rule"), [("open", "FieldSelection"), ("other := door", "FieldUpdate"), ("peek", "MethodInvocation")]
)
def test_nil_has_no_members_and_why_says_where_it_came_from(command, rule):
    session = run("rot", DOOR + f"open;\ndoor.other;\n{command}")
    assert (session.failure.rule, session.failure.span.line, session.failure.stuck.premise) == (rule, 8, "non-nil")
    assert causes(session) == [7, 5]


SAFE = """\
type Safe <: Object
field locked: Safe -> Boolean
field alarm: Safe -> Boolean
method lock: Safe -> Safe : {}
main do
  [Safe: locked = false, alarm = false,
    lock = with self: Safe do
      true;
      with on: Boolean do
      self.alarm := on;
      self.locked := on;
      self];
  lock
"""


@pytest.mark.parametrize(
    ("relation", "conjunct", "found", "lines"),
    [
        (
            "r != nil ==> r' = r && s'[r', alarm] = false && r' != nil",
            "s'[r', alarm] = false",
            "s'[Safe#1, alarm] is true",
            [10, 9, 8],
        ),
        (
            "s' = s[r, locked := true]",
            "s' = s[r, locked := true]",
            "Safe#1.alarm is true in s' and false in s[r, locked := true]",
            [10, 9, 8],
        ),
        (
            "(forall f :: f != alarm ==> s'[r, f] = s[r, f])",
            "s'[r, f] = s[r, f] for f = locked",
            "s'[Safe#1, locked] is true and s[Safe#1, locked] is false",
            [11, 9, 8],
        ),
        ("r' != r", "r' != r", "r' is Safe#1 and r is Safe#1", [12, 7, 6]),
    ],
)
def test_a_return_fails_at_the_false_conjunct_and_why_leads_to_its_write(relation, conjunct, found, lines):
    session = run("rot", SAFE.format(relation))
    failure = session.failure
    assert (failure.rule, failure.span.line, failure.span.column) == ("Return", 7, 5)
    assert (failure.stuck.condition, failure.stuck.found) == (conjunct, found)
    assert conjunct.startswith(session.program.source.excerpt(failure.stuck.detail))
    assert causes(session) == lines


def test_a_constant_that_a_conditional_chose_comes_from_its_guard():
    assert causes(run("rot", DOOR + "door;\nopen;\ntrue <> false"), "r") == [8, 7, 5]


@pytest.mark.parametrize(("relation", "returns"), [("r' = r", 1), ("(exists t :: t = s)", 0)])
def test_the_checks_are_the_steps_that_could_fail(relation, returns):
    program = start("rot", SAFE.format(relation)).program
    state, checks = program.start, []
    while program.span(state):
        checks += [program.rule(state)] * program.is_check(state)
        state = program.step(state)
    assert checks == ["MethodInvocation", "FieldUpdate", "FieldUpdate", *["Return"] * returns]


@pytest.mark.parametrize(("consequent", "lines"), [("o = r'", [7, 6, 4, 4]), ("o = r", [6, 4, 4])])
def test_why_leads_to_the_write_that_made_an_antecedent_true(consequent, lines):
    text = f"""type C <: Object
    field on: C -> Boolean
    main: Object -> C : (forall o :: s'[o, on] = true ==> {consequent}) do
      true; with t: Boolean do
      [C: on = false];
      on := t;
      [C: on = false]"""
    assert causes(run("rot", text)) == lines
