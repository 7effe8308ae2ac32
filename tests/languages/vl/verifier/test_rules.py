"""Each program says its own answer: `//? goal; goal` are left to run time, `//! RULE` is an error, `//w` a warning."""

import pytest

from tests.helpers import check

PRELUDE = (
    "class C { int f; int g; C n; void poke() requires true; ensures true; { } } class D { } "
    "predicate pos(C c) = acc(c.f) * c.f > 0; "
    "predicate list(C c) = if (c = null) true else acc(c.n) * list(c.n); "
    "predicate vague(C c) = ? * c.f > 0; "
    "void any() { } "
    "void bump(C c) requires acc(c.f); ensures acc(c.f) * c.f > 0; { c.f := 1; } "
    "void one(int n) requires true; ensures ? * n = 1; { while (n != 1) invariant true; { } } "
)
BOTH = "acc(a.f) * acc(b.f)"

BODIES = {
    "HDeclare gives the default": ("true", "int i; bool t; C c; assert i = 0 * !t * c = null;"),
    "HVarAssign may read its target": ("acc(a.n) * a.n = b", "C c := a; c := c.n; assert c = b;"),
    "HVarAssign needs each link": ("acc(a.n)", "int i := a.n.f; //! HVarAssign"),
    "GHVarAssign assumes each link once": ("?", "int i := a.n.f; //? acc(a.n); acc(a.n.f)\ni := a.n.f;"),
    "HNewObj tells no values": ("true", "C c := new C;\nassert c.f = 0; //! HAssert"),
    "a new object is apart from held ones": ("acc(a.f)", "C c := new C; assert c != a;\nassert c != b; //! HAssert"),
    "separation outlives the permissions": (BOTH, f"release {BOTH}; assert a != b * a != null;"),
    "HFieldAssign keeps what is apart": (f"{BOTH} * b.f = 2", "a.f := 1; assert a.f = 1 * b.f = 2;"),
    "a write forgets a possible alias": ("? * b.f = 2", "a.f := 1; //? acc(a.f)\nassert b.f = 2; //? b.f = 2"),
    "a write reaches a later alias": ("? * a.f = b.f", "a.f := 7;\nassert a = b; //? a = b\nassert b.f = 7;"),
    "different values mean different objects": ("? * a.f = 1 * b.f = 2", f"assert {BOTH};"),
    "an equal value means nothing": ("? * a.f = b.f", f"assert {BOTH}; //? b != a\nassert {BOTH};"),
    "one permission serves one acc": ("acc(a.f) * a = b", f"assert {BOTH}; //! HAssert"),
    "HRelease goes through an alias": ("acc(a.f) * a = b", "release acc(b.f);\na.f := 1; //! HFieldAssign"),
    "a ? on the right does not help": ("true", "assert ? * x = 1; //! HAssert"),
    "what is assumed stays known": ("?", "assert x = 1; //? x = 1\nassert x > 0;\nassert x = 2; //! HAssert"),
    "a type claim": ("true", "assert a : C * x : int; C c; assert c : D;\nassert a : D; //! HAssert"),
    "HApp needs a receiver": ("true", "a.poke(); //! HApp"),
    "GHApp assumes it": ("?", "a.poke(); //? a != null"),
    "HApp keeps the frame": (f"{BOTH} * b.f = 0", "bump(a); assert a.f > b.f;"),
    "a goal is in the caller's terms": ("?", "bump(a.n); //? acc(a.n); acc(a.n.f)"),
    "an imprecise call takes it all": ("acc(a.f) * x = a.f", "any();\nassert a.f = x; //? acc(a.f); a.f = x"),
    "a call that cannot return": ("x = 2", "one(x); //! HApp"),
    "or cannot on one path": ("true", "if (x > 1) {\none(x); //w\n}"),
    "division truncates": ("x = -7", "assert x / 2 = -3 * x % 2 = -1 * x / -2 = 3 * 7 % -2 = 1;"),
    "a divisor is a goal": ("x >= 0", "int i := 1 / (x + 1);\ni := 1 % x; //! HVarAssign"),
    "equal operands give equal results": ("acc(a.f) * a.f = x * x != 0", "assert 5 / a.f = 5 / x;"),
    "ranges that touch": ("acc(a.f) * a.f <= 0 * x >= 0", "assert a.f <= x;\nassert a.f = x; //! HAssert"),
    "a square": ("true", "assert (x * x) >= 0;"),
    "&& guards its right side": ("if (a = null) true else acc(a.f)", "bool t := a != null && a.f > 0;"),
    "and its left side does not": (
        "if (a = null) true else acc(a.f)",
        "bool t := a.f > 0 && a != null; //! HVarAssign",
    ),
    "HIf drops an impossible path": ("x > 0", "if (x < 0) { assert false; }"),
    "a dead end is a warning": ("?", "if (x < 0) {\nassert false; //w //? false\n}"),
    "unless all paths are": ("?", "if (x < 0) {\nassert false; //! HAssert\n} else {\nassert x < 0; //! HAssert\n}"),
    "an endless loop gets through": ("?", "if (x < 0) { while (true) { } }\nassert false; //w //? false"),
    "HWhile keeps the frame": (
        f"{BOTH} * b.f = 5",
        "int i := 0; while (i < 3) invariant acc(a.f) * i <= 3; { a.f := i; i := i + 1; } assert b.f = 5 * i = 3;",
    ),
    "and hides it from the test": ("acc(a.f)", "while (a.f > 0) //! HWhile\ninvariant true; { }"),
    "an invariant on entry": ("true", "while (x > 0) //! HWhile\ninvariant x > 5; { }"),
    "and after the body": (
        "true",
        "int i := 1; while (x > 0)\ninvariant true;\ninvariant i > 0; //! HWhile\n{ i := 0; }",
    ),
    "an invariant is self-framed": ("acc(a.f)", "while (x > 0)\ninvariant a.f = a.f; //! HWhile\n{ }"),
    "an instance is opaque": ("pos(a)", "a.f := 1; //! HFieldAssign"),
    "values survive a fold": ("acc(a.f)", "a.f := 3; fold pos(a); unfold pos(a); assert a.f = 3;"),
    "and a nested one": (
        "acc(a.n) * acc(b.n)",
        "a.n := b; b.n := null; fold list(null); fold list(b); fold list(a);"
        "unfold list(a); unfold list(b); assert b.n = null;",
    ),
    "HFold needs the body": ("acc(a.f)", "fold pos(a); //! HFold"),
    "an instance is found by equal arguments": ("pos(a) * a = b", "unfold pos(b); assert a.f > 0;"),
    "and is named once": ("pos(a) * a = b", "assert pos(a) * pos(b); //! HAssert"),
    "unfolding keeps facts only": ("pos(a)", "assert unfolding pos(a) in a.f > 0; assert a != null * pos(a);"),
    "unfolding needs its instance": ("acc(a.f)", "assert unfolding pos(a) in true; //! HAssert"),
    "but not under ?": ("?", "assert unfolding pos(a) in a.f > 0; //? acc(a.f); a.f > 0"),
    "an assumed instance is not kept": ("?", "assert pos(a); //? pos(a)\nassert pos(a); //? pos(a)"),
    "it may overlap anything": (
        "? * acc(b.g)",
        "release pos(a) * acc(b.g); //? pos(a); separation of pos(a) * acc(b.g)\nb.n := a; //? acc(b.n)",
    ),
    "a loose chunk may lie in an instance": ("? * pos(a)", "b.f := 0; //? acc(b.f)\nassert pos(a); //? pos(a)"),
    "a firm one does not": ("? * pos(a) * acc(b.f)", "b.f := 0; assert pos(a); unfold pos(a); assert a != b;"),
    "a loose chunk agrees with the body": ("? * pos(a) * a.f = 4", "unfold pos(a); assert a.f = 4;"),
    "any write drops an imprecise instance": ("vague(a) * acc(b.g)", "b.g := 0;\nassert vague(a); //? vague(a)"),
    "a body that cannot hold": ("pos(a) * a = null", "unfold pos(a); //! HUnfold"),
    "a parameter is kept": ("true", "if (x > 0) {\nx := 0; //! OKMethod\n}"),
}

PROGRAMS = {
    "a read before its acc": "void m(C a)\nrequires a.f = 1 * acc(a.f); //! OKMethod\n{ }",
    "framing is syntactic": "void m(C a, C b)\nrequires acc(a.f) * a = b;\nrequires b.f = 1; //! OKMethod\n{ }",
    "framed on one path only": "void m(C a, bool t)\nrequires (if (t) acc(a.f) else true) * a.f = 1; //! OKMethod\n{ }",
    "an unfolding without its instance": "void m(C a)\nrequires unfolding pos(a) in a.f = 1; //! OKMethod\n{ }",
    "an imprecise clause is exempt": "void m(C a) requires a.f = 1 * ?; ensures true; { a.f := 2; }",
    "a predicate is self-framed": "\npredicate p(C c) = c.f = 1; //! OKPredicate",
    "a clause is satisfiable": "void m(int n)\nrequires n > 0;\nrequires ? * n + n = 1; //! OKMethod\n{ }",
    "this is not null": "class E { void m()\nrequires this = null; //! OKMethod\n{ } }",
    "result is unknown at first": "int m() requires true;\nensures result = 0; //! OKMethod\n{ }",
    "a goal stands at its own clause": "int m(int n)\nensures result = n;\nensures n > 0; //? n > 0\n{ return n; }",
    "each body is verified": "void m() requires true; {\nassert false; //! HAssert\n}\nassert false; //! HAssert",
    "the top level is precise": "C c;\nc.f := 1; //! HFieldAssign",
}


def assert_answers(text):
    verdict = check("vl", PRELUDE + text)
    lines = list(enumerate(text.split("\n"), 1))
    errors = [(line.split("//! ")[1], n) for n, line in lines if "//!" in line]
    checks = {(n, goal) for n, line in lines if "//?" in line for goal in line.split("//? ")[1].split("; ")}
    found = {kind: [each for each in verdict.diagnostics if each.severity == kind] for kind in ("error", "warning")}
    assert [(each.rule, each.span.line) for each in found["error"]] == errors
    assert [each.span.line for each in found["warning"]] == [n for n, line in lines if "//w" in line]
    assert {(goal.span.line, goal.text) for goal in verdict.runtime_checks} == checks


@pytest.mark.parametrize("name", BODIES)
def test_a_body(name):
    pre, body = BODIES[name]
    assert_answers(f"void m(C a, C b, int x) requires {pre}; ensures true; {{\n{body}\n}}")


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program(name):
    assert_answers(PROGRAMS[name])
