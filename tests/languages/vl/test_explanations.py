"""What a failure says: wanted and found, its causes, and the advice on a lost permission."""

import pytest

from tests.helpers import causes, run

CELL = "class Cell { int v; Cell next; }"
LIST = " predicate list(Cell c) = if (c = null) true else acc(c.v) * acc(c.next) * c.v >= 0 * list(c.next);"


def lines(*each):
    return run("vl", "\n".join(each))


@pytest.mark.parametrize(
    ("text", "wanted", "found"),
    [
        ("int a := 1; int b := 5; assert a > 0 * a + 1 = b;", "a + 1 = b", "a = 1 and b = 5"),
        ("Cell c; assert c != null && c.v = 0 || false;", "(c != null && c.v = 0 || false)", "c = null"),
        ("Cell c := new Cell; int x := c.next.v;", "c.next != null", "c.next = null"),
        ("int n := 2; int x := 1 / (n - 2);", "n - 2 != 0", "n = 2"),
        ("Cell c := new Cell; Cell d := c; assert acc(c.v) * acc(d.v);", "c != d", "both are Cell#1"),
        (
            "Cell c := new Cell; release acc(c.v); c.v := 1;",
            "acc(c.v)",
            "nobody holds Cell#1.v: it was released on line 1, at step 2",
        ),
        (
            "void f(Cell c) requires true; { c.v := 1; } Cell c := new Cell; f(c);",
            "acc(c.v)",
            "Cell#1.v is held by main, a caller",
        ),
        (
            "Cell c := new Cell; while (true) invariant true; { c.v := 1; }",
            "acc(c.v)",
            "Cell#1.v is held by the loop on line 1 of main",
        ),
    ],
)
def test_wanted_and_found(text, wanted, found):
    stuck = run("vl", CELL + text).failure.stuck
    assert (stuck.wanted, stuck.found) == (wanted, found)


def test_a_failure_in_a_predicate_names_the_instance_and_the_conjunct():
    session = lines(CELL + LIST, "Cell c := new Cell; c.next := new Cell; c.next.v := -1; fold list(c);")
    assert session.failure.stuck.message == "`list(c)` does not hold: in list(Cell#2), `c.v >= 0` is false"


def test_only_the_failed_conjunct_has_causes():
    assert causes(lines("int a := 1;", "int b := 2;", "int c := b + 1;", "assert a = 1 * c = 0;")) == [3, 2]


def test_causes_go_through_an_alias_to_the_last_write():
    session = lines(
        CELL, "Cell a := new Cell;", "a.v := 1;", "Cell b := a;", "int n := 7;", "b.v := 2;", "assert a.v = 1;"
    )
    assert causes(session) == [6, 4, 2]


def test_causes_go_through_arguments_and_results():
    session = lines(
        "int second(int a, int b) {",
        "return b;",
        "}",
        "int x := 1;",
        "int y := 2;",
        "int z := second(x, y);",
        "assert z = 0;",
    )
    assert causes(session) == [3, 2, 6, 5]


def test_a_precondition_blames_the_argument_and_not_a_namesake_of_the_parameter():
    session = lines("void f(int a, int b) requires b > 0; { }", "int b := 1;", "int n := 0;", "f(b, n);")
    assert causes(session) == [3]


def test_a_predicate_blames_the_links_that_led_to_the_bad_node():
    session = lines(
        CELL + LIST,
        "Cell c := new Cell;",
        "Cell d := new Cell;",
        "c.v := 5;",
        "d.v := -1;",
        "c.next := d;",
        "assert list(c);",
    )
    assert causes(session) == [6, 5, 3, 2]


@pytest.mark.parametrize(
    ("text", "kind", "advice"),
    [
        (
            "void f(Cell p) requires acc(p.v); ensures true; { } Cell c := new Cell; f(c); c.v := 1;",
            "dropped by the postcondition",
            "add `acc(p.v)` to the `ensures` clause of f on line 1",
        ),
        (
            "Cell f() requires true; ensures true; { result := new Cell; result.next := new Cell; }"
            "void g() { Cell c := f(); assert acc(c.v); } g();",
            "dropped by the postcondition",
            "add `acc(result.v)` to the `ensures` clause of f on line 1",
        ),
        (
            "void f(Cell p, Cell q) requires acc(p.next); { p.next.v := 1; }"
            "Cell c := new Cell; c.next := new Cell; f(c, null);",
            "kept back by the precondition",
            "add `acc(p.next.v)` to the `requires` clause of f on line 1",
        ),
        (
            "void f(Cell p) requires acc(p.next) * acc(p.next.v); ensures true; { }"
            "Cell c := new Cell; Cell d := new Cell; c.next := d; f(c); d.v := 1;",
            "dropped by the postcondition",
            "add `acc(p.next) * acc(p.next.v)` to the `ensures` clause of f on line 1",
        ),
        (
            "void f(Cell p) requires acc(p.next) * acc(p.next.v); ensures true; { p.next := null; }"
            "Cell c := new Cell; Cell d := new Cell; c.next := d; f(c); d.v := 1;",
            "dropped by the postcondition",
            "the `ensures` clause of f on line 1 has no short path to this object: "
            "cover it with a predicate, or add `?` to the clause",
        ),
        (
            "Cell c := new Cell; while (true) invariant true; { c.v := 1; }",
            "set aside by a loop",
            "add `acc(c.v)` to the `invariant` clause on line 1",
        ),
        (
            "Cell c; while (c = null) invariant true; { c := new Cell; } c.v := 1;",
            "dropped by the invariant",
            "add `acc(c.v)` to the `invariant` clause on line 1",
        ),
    ],
)
def test_a_lost_permission_comes_with_the_conjunct_to_add(text, kind, advice):
    story = run("vl", CELL + text).why()
    assert (story.causes[0].kind, story.help) == (kind, advice)
