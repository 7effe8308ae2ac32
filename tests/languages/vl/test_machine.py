"""The dynamic semantics: small programs, their steps, their values and where they fail."""

import pytest

from gvdebug.languages.vl import formulas
from tests.helpers import rules_fired, run, start

PRELUDE = (
    "class Cell { int v; Cell next; } "
    "predicate list(Cell c) = if (c = null) true else acc(c.v) * acc(c.next) * list(c.next);\n"
)


def rules(text):
    return " ".join(rule.removeprefix("ES") for rule in rules_fired(start("vl", PRELUDE + text)))


def outcome(text):
    """`finished`, or the rule and the premise that failed."""
    session = run("vl", PRELUDE + text)
    return f"{session.failure.rule} {session.failure.stuck.premise}" if session.failure else session.status


def value(text, path):
    return run("vl", PRELUDE + text).value(path)


@pytest.mark.parametrize(
    ("text", "fired"),
    [
        ("int x := 1;", "Declare VarAssign"),
        ("Cell c := new Cell; c.next := new Cell;", "Declare NewObj NewObj FieldAssign"),
        ("Cell f() { return new Cell; } f();", "App NewObj Return AppFinish"),
        ("int f() { } int g() { return f(); } g();", "App App AppFinish Return AppFinish"),
        ("assert true; release true; fold list(null); unfold list(null);", "Assert Release Fold Unfold"),
        ("if (false) { assert false; } else if (true) { } assert ?;", "If If Assert"),
        ("bool b; while (!b) { b := true; }", "Declare While WhileTest VarAssign WhileFinish WhileTest"),
    ],
)
def test_one_step_is_one_rule(text, fired):
    assert rules(text) == fired


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 4 - 1", "2"),
        ("-7 / 2", "-3"),
        ("7 / -2", "-3"),
        ("-7 / -2", "3"),
        ("-7 % 2", "-1"),
        ("7 % -2", "1"),
        ("0 / -2 + 0 % -2", "0"),
        ("- -(3)", "3"),
        ("4294967296 * 4294967296", "18446744073709551616"),
    ],
)
def test_arithmetic_is_unbounded_and_divides_as_c_does(expression, expected):
    assert value(f"int x := {expression};", "x") == expected


def test_and_and_or_stop_early():
    assert value("Cell c; bool b := c != null && c.v = 0 || (true || 1 / 0 = 0);", "b") == "true"


def test_defaults():
    text = "class D { int n; bool b; Cell c; } D d := new D;"
    assert [value(text, f"d{field}") for field in ("", ".n", ".b", ".c")] == ["D#1", "0", "false", "null"]


def test_the_statements_after_return_still_run():
    assert value("int f() { return 1; if (true) { return result + 1; } } int x := f();", "x") == "2"


def test_the_target_of_a_field_assignment_is_evaluated_after_the_call():
    text = "int grow(Cell c) { c.next := new Cell; return 5; } Cell c := new Cell; c.next.v := grow(c);"
    assert value(text, "c.next.v") == "5"


def test_a_variable_outlives_its_block_and_the_temporary_has_no_name():
    session = run("vl", PRELUDE + "Cell c := new Cell; if (true) { int inner := 4; c.next := new Cell; }")
    (main,) = session.program.frames(session.state)
    assert [(slot.name, str(slot.value)) for slot in main.slots()] == [("c", "Cell#1"), ("inner", "4")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cell c; c.v := 1;", "ESFieldAssign non-null"),
        ("Cell c; c.v := 1 / 0;", "ESFieldAssign divisor"),
        ("Cell c; int x := c.v;", "ESVarAssign non-null"),
        ("Cell c := new Cell; release acc(c.v); c.v := 1;", "ESFieldAssign permission"),
        ("Cell c := new Cell; release acc(c.v); int x := c.v;", "ESVarAssign permission"),
        ("Cell c := new Cell; release acc(c.v); assert c.v = 0;", "ESAssert permission"),
        ("Cell c := new Cell; release acc(c.v); release acc(c.v);", "ESRelease permission"),
        ("Cell c := new Cell; release ? * acc(c.v) * c.next = null; c.next := c;", "finished"),
        ("Cell c := new Cell; Cell d := c; assert acc(c.v) * acc(d.v);", "ESAssert separation"),
        ("Cell c := new Cell; assert c.v = 0 * acc(c.v) * c.v = 0;", "finished"),
        ("Cell c; assert acc(c.v);", "ESAssert non-null"),
        ("assert 1 = 2;", "ESAssert comparison"),
        ("assert 1 != 1;", "ESAssert comparison"),
        ("assert 2 < 1;", "ESAssert comparison"),
        ("class D { } Cell c; assert c : D;", "finished"),
        ("class D { } Cell c := new Cell; assert c : D;", "ESAssert type"),
        ("bool b; assert b : int;", "ESAssert type"),
        ("class D { void m() { } } D d; d.m();", "ESApp non-null"),
        ("void f(int n) requires n > 0; { } f(0);", "ESApp comparison"),
        ("int f() ensures result = 1; { } f();", "ESAppFinish comparison"),
        ("int f() { return 1 % 0; } f();", "ESReturn divisor"),
        ("if (1 / 0 = 0) { }", "ESIf divisor"),
        ("while (true) invariant false; { }", "ESWhile comparison"),
        ("Cell c := new Cell; while (c.v > 0) invariant true; { }", "ESWhileTest permission"),
        ("int i; while (true) invariant i < 2; { i := i + 1; }", "ESWhileFinish comparison"),
        ("Cell c := new Cell; c.next := c; fold list(c);", "ESFold well-founded"),
        ("Cell c := new Cell; release list(c); unfold list(c);", "ESUnfold permission"),
        ("Cell c := new Cell; assert acc(c.v) * list(c);", "ESAssert separation"),
        ("predicate p() = p(); assert p();", "ESAssert well-founded"),
        ("predicate p() = true; assert p() * p();", "finished"),
        ("predicate p() = false; assert unfolding p() in true;", "finished"),
        ("Cell c; assert unfolding list(c.next) in true;", "ESAssert non-null"),
        ("void f(Cell c) ensures acc(c.v); { int c; } Cell c := new Cell; f(c);", "ESAppFinish type"),
        ("void f(Cell c) ensures c : int; { int c; } f(null);", "finished"),
    ],
)
def test_premises(text, expected):
    assert outcome(text) == expected


@pytest.mark.parametrize(
    ("contract", "afterwards"),
    [
        ("", {"a", "b", "result"}),
        ("requires acc(c.v); ensures true;", {"b"}),
        ("requires acc(c.v); ensures acc(c.v);", {"a", "b"}),
        ("requires true; ensures acc(result.v);", {"a", "b", "result"}),
        ("requires acc(c.v); ensures ?;", {"a", "b", "result"}),
        ("requires ?; ensures true;", {"a", "b", "result"}),
        ("requires vague(); ensures true;", {"a", "b", "result"}),
    ],
)
def test_only_a_wholly_precise_contract_loses_permissions(contract, afterwards):
    text = f"predicate vague() = ?; Cell f(Cell c) {contract} {{ return new Cell; }}"
    text += "Cell a := new Cell; Cell b := new Cell; Cell r := f(a);"
    names = {"a": "a", "b": "b", "result": "r"}
    assert {name for name, x in names.items() if outcome(f"{text} {x}.v := 1;") == "finished"} == afterwards


def test_a_precise_precondition_keeps_the_rest_back():
    text = "void f(Cell c) requires %s; { c.next := c; } Cell c := new Cell; f(c);"
    assert outcome(text % "acc(c.v)") == "ESFieldAssign permission"
    assert outcome(text % "? * acc(c.v)") == "finished"


def test_a_loop_gives_back_what_it_set_aside_and_loses_what_the_invariant_drops():
    text = "Cell c := new Cell; Cell made; while (made = null) invariant %s; { made := new Cell; } c.v := 1;"
    assert outcome(text % "true") == "finished"
    assert outcome(text % "true" + "made.v := 1;") == "ESFieldAssign permission"
    assert outcome(text % "?" + "made.v := 1;") == "finished"


def test_a_failure_stands_at_the_first_clause_that_fails_and_changes_nothing():
    session = run("vl", "int f(int n)\n ensures n = 1;\n ensures result = 2;\n ensures false;\n{ }\nint x := f(1);")
    assert (session.failure.span.line, session.position, session.value("n"), session.value("x")) == (3, 2, "1", None)
    session = run("vl", "int i;\nwhile (true)\n invariant i >= 0;\n invariant i < 1;\n{ i := i + 1; }")
    assert (session.failure.rule, session.failure.span.line) == ("ESWhileFinish", 4)


def test_a_failure_inside_a_predicate_stands_at_the_statement():
    assert run("vl", PRELUDE + "Cell c := new Cell;\nc.next := c;\nassert list(c);").failure.span.line == 4


def test_a_predicate_unrolls_to_any_depth_within_the_bound():
    text = "predicate down(int n) = if (n = 0) true else down(n - 1); assert down(%d);"
    assert outcome(text % formulas.MAX_INSTANCE_DEPTH) == "finished"
    assert outcome(text % (formulas.MAX_INSTANCE_DEPTH + 1)) == "ESAssert depth"


def test_an_instance_that_owns_nothing_is_not_checked_again_and_again():
    assert outcome("predicate p(int n) = if (n <= 0) true else p(n - 2) * p(n - 1); assert p(150);") == "finished"


def test_an_instance_that_owns_something_is_checked_each_time():
    text = "predicate twice(Cell c) = list(c) * list(c); Cell c := new Cell; assert twice(c);"
    assert outcome(text) == "ESAssert separation"


def test_an_integer_cannot_grow_for_ever():
    session = run("vl", "int x := 2; while (true) { x := x * x; }")
    assert (session.status, session.limit.which) == ("limit", "integer")
