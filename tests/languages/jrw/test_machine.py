"""Running programs: their steps, their values, their failures and their rewritings."""

import pytest

from gvdebug import InputError
from tests.helpers import rules_fired, run, start

CLASSES = """\
class A { A f; A id(A x) { return x; } A put(A x) { this.f = x; return f; } A lose(A x) { f = x; return f; } }
class B extends A { B(A x) { this.f = x; } A id(A x) { return this; } A none() { skip; } }
class C extends B { } class R { R() { return null; } }
"""


def rules(text):
    return rules_fired(start("jrw", text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("skip;", "SE-Skip"),
        ("return new Object();", "SE-Ret EE-New SE-Skip EE-New SE-Ret"),
        ("skip; skip;", "SE-Seqc/SE-Seqr SE-Skip SE-Seqc SE-Skip SE-Seqc"),
        ("return null; skip;", "SE-Seqc/SE-Seqr SE-Ret EE-Null SE-Ret SE-Seqr"),
        ("Object x = x;", "SE-Blk SE-Asgn EE-Var SE-Asgn SE-Blk"),
        (
            "if (null == null) skip; else return null;",
            "SE-Iftt/SE-Ifff EE-Null SE-Iftt/SE-Ifff EE-Null SE-Iftt SE-Skip SE-Iftt",
        ),
        ("/*@ skip; skip; @*/ return /*@ new Object() @*/ null;", "SE-Ret EE-Null SE-Ret"),
    ],
)
def test_an_instance_with_n_premises_takes_n_steps_and_one_more(text, expected):
    assert rules(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("skip;", {"return": "void"}),
        ("return new B(new A());", {"return": "B#2", "return.f": "A#1", "return.f.f": "null", "return.this": None}),
        ("A a = new C(); return ((A) a).id(null);", {"return": "C#1", "a.f": "null"}),
        ("A a = new A(); A old = a.put(a); A now = a.f;", {"old": "null", "now": "A#1"}),
        ("A a = new A(); A copy = a.lose(a);", {"copy": "A#1", "a.f": "null"}),
        ("A a = new A(); return a.put(new B(a.put(a)));", {"return": "A#1", "a.f": "B#2"}),
        ("A x = new A(); A y; R x in { y = x; } return x;", {"y": "null", "return": "A#1", "x": "A#1"}),
        ("{ A x = new A(); } { A x = new C(); }", {"x": "C#2"}),
        ("if (new A() == new A()) return null; else return new A();", {"return": "A#3"}),
        ("A a; { return a; } a = new A();", {"a": "null", "return": "null"}),
        ("A a = new C(); return (B) a;", {"return": "C#1"}),
        ("A a = new A(); a.f = new Object();", {"a.f": "Object#2"}),
    ],
)
def test_values(text, values):
    session = run("jrw", CLASSES + text)
    assert session.status == "finished"
    assert {path: session.value(path) for path in values} == values


@pytest.mark.parametrize(
    ("text", "rule", "premise", "steps"),
    [
        ("return x;", "EE-Var", "bound", 1),
        ("return null.f;", "EE-Fld", "non-null", 3),
        ("return new A().g;", "EE-Fld", "field", 5),
        ("return null.id(new A());", "EE-Mth", "non-null", 7),
        ("return new A().none();", "EE-Mth", "method", 5),
        ("return new A().id();", "EE-Mth", "arity", 5),
        ("return new C().none();", "EE-Mth", "result", 7),
        ("return new C(null);", "EE-New", "arity", 3),
        ("return new R();", "EE-New", "no-result", 5),
        ("return (A) null;", "EE-Cst", "non-null", 3),
        ("return (B) new A();", "EE-Cst", "subclass", 5),
        ("x = null;", "SE-Asgn", "bound", 2),
        ("B b = new A();", "SE-Asgn", "type", 5),
        ("null.f = new A();", "SE-Fld", "non-null", 6),
        ("new A().g = null;", "SE-Fld", "field", 6),
    ],
)
def test_each_side_condition_can_fail_and_is_a_check(text, rule, premise, steps):
    session = run("jrw", CLASSES + text)
    failure = session.failure
    assert (failure.rule, failure.stuck.premise, failure.span.line, session.position) == (rule, premise, 4, steps)
    assert session.program.is_check(session.state)


def test_a_body_that_gives_the_wrong_kind_of_value_is_still_the_innermost_frame():
    assert run("jrw", CLASSES + "return new C().none();").value("this") == "C#1"


def test_a_body_sees_none_of_the_callers_variables():
    session = run("jrw", "class A { A m() { return y; } } A y = new A(); y = y.m();")
    assert session.failure.message == "there is no variable `y` in A.m"


def stops(text, command):
    session = start("jrw", text)
    session.execute(command)
    positions = []
    while session.execute("continue").status == "paused":
        positions.append(session.position)
    return positions


def test_a_rule_breakpoint_stops_first_at_the_step_that_decides():
    text = "if (null == null) skip; else skip;"
    assert stops(text, "break rule SE-Iftt") == [4, 6]
    assert stops(text, "break rule SE-Ifff") == []


def test_only_steps_that_test_a_side_condition_are_checks():
    assert stops("Object x = x; return null;", "break checks") == [3, 4]


def test_a_watchpoint_keeps_to_its_variable_when_another_hides_it():
    session = start("jrw", "Object x in {\nObject x in {\nx = new Object(); }\nx = new Object(); }")
    session.execute("step")
    session.execute("watch x")
    assert session.execute("continue").line == 4


ANNOTATED = """\
class N { N next; N(N n) { this.next = n; } N link(N n) { this.next = n; return this; } }
N n = /*@ _.link(_) | null @*/ new N(null);
/*@ _; _; | N m = n; _; return m; @*/
n = new N(/*@ n.next @*/ n);
"""


@pytest.mark.parametrize(
    ("choice", "values"),
    [
        (None, {"n": "N#2", "n.next": "N#1"}),
        (1, {"n": "N#3", "n.next": "N#1", "n.next.next": "N#2"}),
        (2, {"n": "N#1", "n.next": "null"}),
        (3, {"n": "N#3", "n.next": "N#2"}),
        (4, {"n": "N#2", "return": "N#1", "m": "N#1"}),
        (5, {"n": "N#2", "n.next": "null"}),
    ],
)
def test_one_choice_replaces_its_term_and_the_original_runs_as_often_as_it_is_reached(choice, values):
    session = run("jrw", ANNOTATED, rewrite=choice, monitor=True)
    assert {path: session.value(path) for path in values} == values


def test_the_choices_are_numbered_in_source_order():
    choices = start("jrw", ANNOTATED).program.choices
    assert [choice.text for choice in choices] == [
        "_.link(_)",
        "null",
        "_; _;",
        "N m in { m = n; _; return m; }",
        "n.next",
    ]
    with pytest.raises(InputError):
        start("jrw", ANNOTATED, rewrite=6)


def test_a_choice_that_only_takes_a_detour_does_not_depart_from_the_plain_run():
    text = "class A { } Object x = /*@ (Object) _ | new A() @*/ new Object();"
    assert start("jrw", text).execute("rewrite 1").answer.data["departure"] is None
    assert start("jrw", text).execute("rewrite 2").answer.data["departure"] == 2
