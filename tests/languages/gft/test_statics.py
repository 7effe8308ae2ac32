"""Source typing, and the translation that it directs."""

import pytest

from gvdebug import Mark, View
from tests import helpers
from tests.languages.gft.examples import check, start

OFF, PURE = "let t = new Off() in ", "let p : pure(Tap) Off = new Off() in "
DYN, VOID = "let d : Dyn = new Off() in ", "let t = new Off() in let v = t.start() in "


def marked(text):
    """The text without its `^`, and the column that the mark stood at."""
    return text.replace("^", ""), text.index("^") + 1


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("syntax", "let x = ^in x"),
        ("syntax", "new Bag(^new Off())"),
        ("CL-ok", "^class Tap extends Object { } new Off()"),
        ("CL-ok", "^class Object extends Tap { } new Off()"),
        ("CL-ok", "^class A extends Nothing { } new Off()"),
        ("CL-ok", "class B extends A { } ^class A extends A { } new Off()"),
        ("type-ok", "class A extends Object { ^full(On) Tap f; } new Off()"),
        ("type-ok", "let x : ^pure(Object) Nothing = new Off() in x"),
        ("F-ok", "class A extends Object { ^Void f; } new Off()"),
        ("F-ok", "class A extends Object { ^shared(Tap) On f; } new Off()"),
        ("F-ok", "class A extends Bag { ^Dyn item; } new Off()"),
        ("N-ok", "class A extends Object { ^Dyn m() [Dyn] { return this } } new Off()"),
        ("N-ok", "class A extends Object { ^Dyn m(Dyn x, Dyn x) [pure(A) A] { return x } } new Off()"),
        ("N-ok", "class A extends On { ^Void look() [pure(Tap) A >> pure(Tap) Tap] { return this } } new Off()"),
        ("N-ok", "class A extends On { ^Dyn look() [full(Tap) A >> pure(Tap) Tap] { return this } } new Off()"),
        ("N-ok", "class A extends On { ^Dyn look() [pure(Tap) A] { return this } } new Off()"),
        (
            "M-ok",
            "class A extends Object { Void m() [full(Object) A >> ^full(Object) A] { return this <- On() } } new A()",
        ),
        ("ctx=>", "(let x = new Off() in x); ^x"),
        ("ctx=>", "new Off(); ^tmp"),
        ("ctx=>", "^this"),
        ("ctx<=", PURE + "new Sink(^p)"),
        ("ctx<=", DYN + "let v : Void = (^d) in v"),
        ("sub<=", "let x : full(Tap) On = ^new Off() in x"),
        ("new=>", "^new Nothing()"),
        ("new=>", "^new Bag()"),
        ("ref=>", OFF + "^t.item"),
        ("ref=>", VOID + "^v.item"),
        ("swap=>", OFF + "let b : pure(Bag) Bag = new Bag(t) in ^b.item :=: t"),
        ("swap_d=>", DYN + "d.item :=: ^d"),
        ("update=>", PURE + "^p <- On()"),
        ("update=>", "let t : full(Off) Off = new Off() in ^t <- On()"),
        ("update_d=>", DYN + "^d <- Bag()"),
        ("invoke=>", OFF + "t.start(); ^t.start()"),
        ("invoke=>", OFF + "let u = new On() in ^t.start(u)"),
        ("invoke=>", OFF + "t.missing(^nobody)"),
        ("invoke=>", OFF + "let u = t in ^t.start()"),
        ("invoke=>", "let a : shared(Tap) On = new On() in " + OFF + "t <- Off(); ^a.look()"),
        ("invoke_d=>", DYN + VOID + "d.any(^v)"),
        ("assert=>", VOID + "^assert<Dyn>(v)"),
        ("assert_d=>", DYN + "^assert<Void>(d)"),
        ("hold=>", PURE + "^hold[p : full(Tap) Off](p)"),
        ("hold=>", OFF + "^hold[t : full(Tap) Off](assert<pure(Tap) On>(t))"),
    ],
)
def test_an_error_names_its_rule_and_its_place(rule, text):
    text, column = marked(text)
    assert [(each.rule, each.span.line, each.span.column) for each in check(text).diagnostics] == [(rule, 2, column)]


def test_each_body_reports_its_first_error():
    text = "class A extends Object {\nDyn m() [pure(A) A] { return a; b }\nDyn n() [pure(A) A] { return c }\n}\nd"
    assert helpers.errors("gft", text) == [("ctx=>", 2), ("ctx<=", 3), ("ctx=>", 5)]


def test_bodies_are_not_checked_while_a_declaration_is_wrong():
    text = "class B extends A { Void g; }\nclass A extends Object { Void f; }\nnobody"
    assert helpers.errors("gft", text) == [("F-ok", 1), ("F-ok", 2)]


def test_a_missing_method_names_the_state_that_has_it():
    (error,) = check(OFF + "t.look()").diagnostics
    assert error.message == "`t` is full(Object) Off here, and Off has no method `look`"
    assert error.notes == ("help: `look` is a method of On",)


def test_the_papers_symbols_and_a_last_semicolon_change_nothing():
    plain = start("class A extends Object { Void m() [full(Object) A >> Dyn] { return this <- On() } } " + OFF + "t")
    fancy = start("class A extends Object { Void m() [full(Object) A ≫ Dyn] { return (this ← On()); } } " + OFF + "t;")
    assert plain.program.translation() == fancy.program.translation()
    assert check(OFF + "assert⟨Dyn⟩(t)").accepted


def test_the_run_time_checks_are_the_dynamic_operations():
    verdict = check(DYN + "\nd.start();\nd.item;\n" + OFF + "d.item :=: t;\nd <- On();\nnew Sink(d);\nassert<Dyn>(t)")
    assert [(goal.span.line, goal.text) for goal in verdict.runtime_checks] == [
        (3, "d._d start()"),
        (4, "d._d item"),
        (5, "d.item :=:_d t'"),
        (6, "d <-_d On()"),
        (7, "assert_d<Dyn >> full(Tap) Tap>(ret)"),
    ]
    assert [verdict.lines[line] for line in (2, 3, 8)] == [Mark.HOLDS, Mark.ASSUMED, Mark.HOLDS]


def main_of(text):
    lines = start(text).program.translation().split("\n")
    return " ".join(line.partition("//")[0].strip() for line in lines if line.endswith("// line 2"))


def test_a_let_releases_its_variable_at_the_type_that_it_ends_with():
    assert main_of(OFF + "t.start()") == (
        "let t = new Off() in let ret = ( assert<full(Object) Off >> full(Tap) Off>(t); t.start() ) in "
        "release[full(Tap) On](t); ret"
    )


def test_an_operand_of_new_is_split_and_not_coerced():
    assert "let t' = t[full(Object) Off => full(Tap) Tap/pure(Tap) Off] in new Sink(t')" in main_of(OFF + "new Sink(t)")


def test_the_translation_does_not_capture_a_variable_called_ret():
    assert main_of("let ret = new Off() in new On()") == (
        "let ret = new Off() in let ret_ = new On() in release[full(Object) Off](ret); ret_"
    )


def test_the_static_derivation_has_the_context_before_and_after():
    rows = View(start(OFF + "\nt.start()")).static_derivation(3)
    assert [row.partition(" (⇝")[0] for row in helpers.outline(rows)] == [
        "Δ before: t : full(Object) Off",
        "invoke=> t : full(Object) Off ⊢ t.start() ⇒ Void ⊣ t : full(Tap) On",
        "  mdecl(start, Off) = Void start() [full(Tap) Off >> full(Tap) On]",
        "  t : full(Object) Off ⇛ full(Tap) Off",
        "Δ after: t : full(Tap) On",
    ]


def test_the_static_derivation_shows_a_bystander_being_demoted():
    _, row, _ = View(start(PURE + OFF + "\nt <- On()")).static_derivation(3)
    assert row.text.endswith("p : pure(Tap) Off ⊢ t <- On() ⇒ Void ⊣ t : full(Object) On, p : pure(Tap) Tap")
