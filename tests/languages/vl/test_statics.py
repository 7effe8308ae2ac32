"""Syntax, names and types: the programs that cannot be run."""

import pytest

from gvdebug import Rejected
from gvdebug.languages.vl.notation import show_formula
from tests.helpers import run, start

CELL = "class Cell { int v; Cell next; int get() { return this.v; } }\n"


def refusals(text):
    with pytest.raises(Rejected) as caught:
        start("vl", text)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("second_line", "rule"),
    [
        ("int x = 1;", "Syntax"),
        ("int old;", "Syntax"),
        ("int this;", "Syntax"),
        ("assert 1 < 2 < 3;", "Syntax"),
        ("int x; class Late { }", "Syntax"),
        ("predicate p() = true; assert unfolding p() on true;", "Syntax"),
        ("class Cell { }", "OKProgram"),
        ("void f() { } predicate f() = true;", "OKProgram"),
        ("class D { int f; bool f; }", "OKClass"),
        ("class D { void m() { } void m(int n) { } }", "OKClass"),
        ("class D { Missing f; }", "OKClass"),
        ("Missing f() { }", "OKMethod"),
        ("void f(Missing m) { }", "OKMethod"),
        ("void f(int a, int a) { }", "OKMethod"),
        ("int f() requires result = 0; { }", "OKMethod"),
        ("int f() ensures local = 0; { int local; }", "OKMethod"),
        ("void f() ensures result = 0; { }", "OKMethod"),
        ("void f(int n) requires n = null; { }", "OKMethod"),
        ("predicate p(int a, int a) = true;", "OKPredicate"),
        ("predicate p(int a) = a;", "OKPredicate"),
        ("predicate p() = q();", "OKPredicate"),
        ("int x := y;", "STVar"),
        ("void f() { assert this = null; }", "STVar"),
        ("if (true) { int inner; } inner := 1;", "STVar"),
        ("Cell c; c.w := 1;", "STField"),
        ("int n; assert acc(n.v);", "STField"),
        ("Missing m;", "HDeclare"),
        ("int x; if (true) { int x; }", "HDeclare"),
        ("void f(int n) { while (false) { int n; } }", "HDeclare"),
        ("int x := null;", "HVarAssign"),
        ("bool b := 1 && true;", "HVarAssign"),
        ("int x := -true;", "HVarAssign"),
        ("Cell c; c.v := c;", "HFieldAssign"),
        ("Cell c; c.v := new Cell;", "HFieldAssign"),
        ("Cell c; c.next := new Missing;", "HNewObj"),
        ("int x := new Cell;", "HNewObj"),
        ("Cell c; c.put();", "HApp"),
        ("Cell c; c.get(1);", "HApp"),
        ("Cell c; bool b := c.get();", "HApp"),
        ("int n; n.get();", "HApp"),
        ("get();", "HApp"),
        ("predicate p() = true; p();", "HApp"),
        ("void f() { } int x := f();", "HApp"),
        ("return 1;", "HReturn"),
        ("void f() { return 1; }", "HReturn"),
        ("int f() { return new Cell; }", "HReturn"),
        ("if (1) { }", "HIf"),
        ("while (null) { }", "HWhile"),
        ("while (false) invariant 1; { }", "HWhile"),
        ("fold p();", "HFold"),
        ("predicate p(int n) = true; unfold p(true);", "HUnfold"),
        ("release 1 = true;", "HRelease"),
        ("void f() { } assert f();", "HAssert"),
        ("Cell c; assert c : Missing;", "HAssert"),
        ("Cell c; assert acc(c.v) || true;", "HAssert"),
        ("assert !(?);", "HAssert"),
        ("assert (if (true) true else true) = true;", "HAssert"),
        ("predicate p() = true; Cell c; assert unfolding p() in true * acc(c.v);", "HAssert"),
        ("predicate p() = true; assert unfolding p() in if (true) ? else true;", "HAssert"),
        ("int a; assert (a * a + 1) = 0;", "HAssert"),
        ("int a; assert (a / 2 * a) = 0;", "HAssert"),
        ("int a; assert (a && a) = 0;", "HAssert"),
    ],
)
def test_one_error_under_its_rule(second_line, rule):
    assert [(each.rule, each.span.line) for each in refusals(CELL + second_line)] == [(rule, 2)]


def test_an_error_stands_on_the_first_line_of_its_statement_or_clause():
    text = "void f(int n)\n  requires n > 0\n    * n = true;\n{ }\nint x :=\n  1 +\n  false;"
    assert [each.span.line for each in refusals(text)] == [2, 5]


def test_a_product_without_parentheses_is_shown_where_they_go():
    (error,) = refusals("int x; int y; assert y = 1 + 2 * x - 3;")
    assert error.notes[0].endswith("`(2 * x)`")


def test_a_near_miss_is_suggested():
    assert refusals(CELL + "Cell c; c.nxet := c;")[0].notes == ("help: did you mean `next`?",)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "int x; bool x; x := true;",
        "if (true) { int x; } else { bool x; } Cell x;",
        "int in := 1; assert in = 1;",
        "int größe := 2; assert größe ≥ 1 ∧ ¬(größe ≤ 0) ∗ größe ≠ 3 ∗ (false ∨ größe == 2);",
        "int a := 3; assert (a * (a + 1)) + 1 = 13 * (a > 0 * a < 4) = true;",
        "int a := 3; assert if (a > 0) true else false * false;",
        "Cell c; int n; assert c : Cell * n : int * null = null; /* a * b */ // c",
        "int first() { return second(); } int second() { } assert true;",
    ],
)
def test_these_are_programs(text):
    assert run("vl", CELL + text).status == "finished"


def test_imprecision_spreads_through_predicates():
    text = """
        predicate outer(int n) = if (n > 0) inner(n) else true;
        predicate inner(int n) = outer(n - 1) * ?;
        predicate plain(int n) = plain(n);
        void f() requires outer(1); ensures plain(1); { }
    """
    (method,) = start("vl", text).program.tree.methods
    assert (method.requires.imprecise, method.ensures.imprecise) == (True, False)


@pytest.mark.parametrize(
    "formula",
    [
        "? * acc(c.next.v) * c : Cell * c.v - (a - 1) = -2",
        "((a * (a + 1)) * (a / 2)) % 3 > -(a + 1)",
        "(a = 1 || a = 2 && !(a < 0)) * (a = 1) = true",
        "(if (a * a > 0) p(a * 2) else true) * unfolding p(a) in a = 1 * a = 2",
    ],
)
def test_a_formula_prints_as_it_is_read(formula):
    text = f"{CELL} predicate p(int n) = true; Cell c; int a; assert {formula};"
    assert show_formula(start("vl", text).program.tree.main[-1].formula) == formula
