"""The class table and the typing rules."""

import pytest

from gvdebug import Rejected
from tests.helpers import check, errors, outline, start

CLASSES = "class A { A f; A m(A x) { return x; } } class B extends A { B g; } class C extends A { } class D { }\n"


def rules(text):
    return [rule for rule, _ in errors("jrw", CLASSES + text)]


@pytest.mark.parametrize(
    "text",
    [
        "A a = new B(); a.f = null; a = a.m(new C()).f; return (Object) a;",
        "return (A) null;",
        "if (new A() == new D()) return new B(); else skip; return new D();",
        "A x in { D x = new D(); } ",
        "A a = /*@ new B() | null | _.m(_) @*/ new C();",
        "class E { A m() { if (this == null) return new B(); else { A a; return a; } skip; } }",
        "class E { A m() { /*@ skip; _; | return null; @*/ return new B(); } }",
        "class E extends A { B m(A y) { return new B(); } }",
        "class E { A f; D m(D f) { f = f; return f; } }",
        "A a; /*@ A b; _; | { D a; } _; @*/ a = null;",
        "class void { } class E { void m() { return new void(); } }",
    ],
)
def test_accepted_with_nothing_to_say(text):
    assert check("jrw", CLASSES + text).diagnostics == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("return x;", ["TE-Var"]),
        ("return this;", ["TE-Var"]),
        ("{ A x; } return x;", ["TE-Var"]),
        ("return new A().g;", ["TE-Fld"]),
        ("return null.f;", ["TE-Fld"]),
        ("return null.m(null);", ["TE-Mth"]),
        ("return new A().f();", ["TE-Mth"]),
        ("return new A().m();", ["TE-Mth"]),
        ("return new A().m(new D());", ["TE-Mth"]),
        ("return new A(null);", ["TE-New"]),
        ("return (B) new A();", ["TE-Cst"]),
        ("return (D) new A();", ["TE-Cst"]),
        ("null.f = null;", ["TS-Fld"]),
        ("new B().g = new A();", ["TS-Fld"]),
        ("x = null;", ["TS-Asgn"]),
        ("B b = /*@ new C() @*/ new B();", ["TS-Asgn"]),
        ("return (/*@ new C() @*/ new B()).g;", ["TE-Fld"]),
        ("A a; /*@ D a; A b; _; @*/ skip;", ["TS-Srew"]),
        ("class E { A f; E() { /*@ A f; _; @*/ skip; } }", ["TS-Srew"]),
        ("class E { E() { return null; } }", ["TS-Ret"]),
        ("class E { B m() { /*@ return new A(); @*/ return null; } }", ["TS-Ret"]),
        ("class E { A m() { } }", ["WF-Method"]),
        ("class E { A m() { if (null == null) return null; else skip; } }", ["WF-Method"]),
        ("class E { A m() { /*@ _; | skip; @*/ return null; } }", ["WF-Method"]),
        ("class E extends B { A m(B x) { return x; } }", ["WF-Override"]),
        ("class E extends B { D m(A x) { return null; } }", ["WF-Override"]),
        ("if (x == y) return null; else skip; return null; z = null;", ["TE-Var", "TE-Var", "TS-Asgn"]),
    ],
)
def test_each_error_has_its_rule(text, expected):
    assert rules(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("D d = ((A) nobody.f.m(null)).m(nobody).g;", ["TE-Var", "TE-Var", "TE-Fld"]),
        ("return (/*@ nobody @*/ null).f;", ["TE-Var"]),
        ("return /*@ _.f | _.g @*/ nobody;", ["TE-Var"]),
        ("/*@ _; _; @*/ nobody = null;", ["TS-Asgn"]),
        ("class E { B m() { return new D(); } }", ["TS-Ret"]),
    ],
)
def test_no_error_only_follows_from_another(text, expected):
    assert rules(text) == expected


def test_an_error_in_a_chain_is_at_the_member():
    assert errors("jrw", CLASSES + "return new A()\n.f\n.g\n.f;") == [("TE-Fld", 4)]


def test_assigning_to_a_bare_field_is_only_a_warning():
    verdict = check("jrw", "class A { A f; A() { f = this; } }")
    assert verdict.accepted
    assert [(each.rule, each.severity, each.notes) for each in verdict.diagnostics] == [
        ("TS-Asgn", "warning", ("help: assign to `this.f`",))
    ]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("class A { }\nclass A { }\nclass Object { }", [2, 3]),
        ("class T extends A { }\nclass A extends B { }\nclass B extends A { }\nclass S extends S { }", [2, 3, 4]),
        ("class A extends\nX {\nX f;\nX m(\nX x) { return null; } }", [2, 3, 4, 5]),
        ("X x;\nreturn /*@ new X() @*/\n(X) nobody;", [1, 2, 3]),
        ("class B extends A {\nA f; }\nclass A { A f;\nA f; }", [2, 4]),
        ("class A { A m() { }\nA m(A x,\nA x) { } }", [2, 3]),
        ("class A { A() { }\nA(A x) { }\nB() { } }", [2, 3]),
    ],
)
def test_a_malformed_class_table_is_neither_typed_nor_run(text, lines):
    assert errors("jrw", text) == [("WF-Class", line) for line in lines]
    with pytest.raises(Rejected):
        start("jrw", text)


def typing(text, line):
    return outline(start("jrw", CLASSES + text).program.static_derivation(line, None), unfold=False)


def test_a_derivation_weakens_where_a_premise_needs_a_greater_type():
    assert typing("A a;\nif (a == null) a = new B(); else return a;\nskip;", 3) == [
        "TS-Seq1 Γ ⊢ if (a == null) { a = new B(); } else { return a; } skip; : A (Γ = a:A)",
        "  TS-If Γ ⊢ if (a == null) { a = new B(); } else { return a; } : A",
        "    TE-Var Γ ⊢ a : A",
        "      Γ(a) = A",
        "    TE-Null Γ ⊢ null : ⊤",
        "    TS-Wkn Γ ⊢ a = new B(); : A",
        "      TS-Asgn Γ ⊢ a = new B(); : void",
        "        TE-Wkn Γ ⊢ new B() : A",
        "          TE-New Γ ⊢ new B() : B",
        "            Δ(B)(new) = () → B",
        "          B ⊑ A",
        "        Γ(a) = A",
        "      void ⊑ A",
        "    TS-Ret Γ ⊢ return a; : A",
        "      TE-Var Γ ⊢ a : A",
        "        Γ(a) = A",
        "  TS-Wkn Γ ⊢ skip; : A",
        "  A ≠ void",
    ]


def test_the_head_of_a_method_shows_why_it_is_well_formed():
    assert typing("class E extends B {\nB m(A x) {\nreturn g; } }", 3) == [
        "WF-Method E.m : (A) → B (Γ = this:E, f:A, g:B, x:A)",
        "  TS-Ret Γ ⊢ return g; : B",
        "  the body always returns",
        "  WF-Override E.m overrides A.m",
        "    (A) = (A)",
        "    B ⊑ A",
    ]
