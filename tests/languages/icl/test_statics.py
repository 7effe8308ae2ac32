"""The syntax and the type system."""

import pytest

from gvdebug import Rejected, View
from tests.helpers import check, errors, outline, run, start

PRELUDE = """struct D { };
struct C {
  ptr<C> next;
  ptr<C> byPtr(ptr<C> x) { return x }
  ptr<C> byLptr(lptr<C> x) { return null }
  ref<C> byRef(ref<C> x) { return *x }
};
void main() { C c; D d; ptr<C> p; lptr<C> l; lptr<lptr<C>> ll; lptr<ptr<C>> lp;
"""


def in_main(statement):
    return PRELUDE + statement + "\n}"


def in_class(member):
    return f"struct C {{\n{member}\n}};\nvoid main() {{ }}"


def positions(text):
    return [(each.rule, each.span.line, each.span.column) for each in check("icl", text).diagnostics]


@pytest.mark.parametrize(
    "statement",
    [
        "p = l; l = p; p = p; l = l",
        "null = null; lp = &null; ll = &&c; &c = p; new C() = p",
        "p = c.byLptr(&*p); l = &*c.byRef(*l); p = c.byRef(c)->next",
        "∗&p = (**ll).next; skip; error;",
    ],
)
def test_accepted_statements(statement):
    assert errors("icl", in_main(statement)) == []


@pytest.mark.parametrize(
    ("statement", "rule", "column"),
    [
        ("c = c", "TYPE_STMT_ASSIGN", 3),
        ("p = c", "TYPE_STMT_ASSIGN", 3),
        ("p = &d", "TYPE_STMT_ASSIGN", 3),
        ("ll = &p", "TYPE_STMT_ASSIGN", 4),
        ("ll = &null", "TYPE_STMT_ASSIGN", 4),
        ("l = c.byRef(c)", "TYPE_STMT_ASSIGN", 3),
        ("p = q", "TYPE_EXP_VAR", 5),
        ("p = this", "TYPE_EXP_VAR", 5),
        ("p = c.prev", "TYPE_EXP_FLD", 7),
        ("p = p.next", "TYPE_EXP_FLD", 7),
        ("p = c->next", "TYPE_EXP_DEREF_PTR", 6),
        ("p = *null", "TYPE_EXP_DEREF_PTR", 5),
        ("p = * *&null", "TYPE_EXP_DEREF_PTR", 5),
        ("p = c.next(p)", "TYPE_EXP_METH", 7),
        ("p = p.byPtr(p)", "TYPE_EXP_METH", 7),
        ("p = c.byPtr(l)", "TYPE_EXP_METH", 7),
        ("p = c.byLptr(null)", "TYPE_EXP_METH", 7),
        ("l = &*c.byRef(l)", "TYPE_EXP_METH_REF", 9),
        ("p = new E()", "TYPE_WELL_FORMED_CLASS", 5),
        ("skip; C late;", "Syntax", 9),
        ("c.byPtr(p);", "Syntax", 11),
        ("p = {skip; return p}", "Syntax", 5),
        ("p = error", "Syntax", 5),
    ],
)
def test_a_faulty_statement_has_one_error_and_no_meaning(statement, rule, column):
    assert positions(in_main(statement)) == [(rule, 9, column)]
    with pytest.raises(Rejected):
        start("icl", in_main(statement))


@pytest.mark.parametrize(
    ("member", "rule", "column"),
    [
        ("ptr<lptr<E>> a;", "TYPE_WELL_FORMED_CLASS", 14),
        ("ptr<C> a; ptr<C> a;", "TYPE_CLASS_DECL", 18),
        ("C f(C x) { return x } C f(C y) { return y }", "TYPE_CLASS_DECL", 25),
        ("C me;", "TYPE_ENV_DECLS", 3),
        ("ptr<E> f(C x) { return null }", "TYPE_WELL_FORMED_CLASS", 8),
        ("C f(E x) { return *this }", "TYPE_WELL_FORMED_CLASS", 7),
        ("C f(C this) { return *this }", "TYPE_METH_DECL", 7),
        ("C f(C x) { C x; return x }", "TYPE_METH_DECL", 14),
        ("ptr<C> f(C x) { return this }", "TYPE_METH_DECL", 17),
        ("ref<C> f(ptr<ptr<C>> x) { return *x }", "TYPE_METH_DECL_REF", 27),
    ],
)
def test_a_faulty_member_has_one_error_and_no_meaning(member, rule, column):
    assert positions(in_class(member)) == [(rule, 2, column)]
    with pytest.raises(Rejected):
        start("icl", in_class(member))


@pytest.mark.parametrize(
    ("member", "rule", "column"),
    [
        ("lptr<C> a;", "TYPE_CLASS_DECL", 9),
        ("ref<C> a;", "TYPE_CLASS_DECL", 8),
        ("lptr<C> f(C x) { return this }", "TYPE_METH_DECL", 9),
        ("C f(C x) { ref<C> r; return x }", "TYPE_METH_DECL", 19),
        ("ref<C> f(C x) { return x }", "TYPE_METH_DECL_REF", 17),
        ("ref<C> f(C x) { return *&x }", "TYPE_METH_DECL_REF", 17),
    ],
)
def test_a_breach_of_a_lifetime_restriction_is_rejected_and_still_runs(member, rule, column):
    assert positions(in_class(member)) == [(rule, 2, column)]
    assert run("icl", in_class(member)).status == "finished"


def test_the_locals_of_main():
    text = "struct C { };\nvoid main() {\nC this;\nC c;\nC c;\nref<C> r;\n}"
    assert errors("icl", text) == [("TYPE_PROG_MAIN", 3), ("TYPE_PROG_MAIN", 5), ("TYPE_PROG_MAIN", 6)]


def test_a_class_declared_twice_is_still_checked():
    text = "struct C { };\nstruct C {\nE e; };\nvoid main() { }"
    assert errors("icl", text) == [("TYPE_ENV_DECLS", 2), ("TYPE_WELL_FORMED_CLASS", 3)]


def test_only_the_fields_on_a_cycle_are_blamed():
    text = """struct Before { A a; };
        struct A { B b;
                   C c; };
        struct B { A a;
                   After after; };
        struct C { B b; };
        struct After { ptr<Before> back; };
        void main() { }"""
    assert errors("icl", text) == [("TYPE_ENV_DECLS", line) for line in (2, 3, 4, 6)]


def test_both_sides_of_an_assignment_are_checked():
    assert positions(in_main("a = b")) == [("TYPE_EXP_VAR", 9, 1), ("TYPE_EXP_VAR", 9, 5)]


@pytest.mark.parametrize(
    ("statement", "advice", "mended"),
    [
        ("p = c.byLptr(p)", "`&*p`", "p = c.byLptr(&*p)"),
        ("l = c", "`&c`", "l = &c"),
        ("l = &*c.byRef(&c)", "`c`", "l = &*c.byRef(c)"),
        ("l = ll", "`*ll`", "l = *ll"),
        ("l = &*c.byRef(l)", "`*l`", "l = &*c.byRef(*l)"),
        ("l = c.byRef(c)", "`&*c.byRef(c)`", "l = &*c.byRef(c)"),
    ],
)
def test_the_help_mends_the_error(statement, advice, mended):
    (diagnostic,) = check("icl", in_main(statement)).diagnostics
    assert diagnostic.notes[0].endswith(advice)
    assert errors("icl", in_main(mended)) == []


def test_the_derivation_of_a_statement_comes_before_that_of_its_method():
    text = "struct C {\n ptr<C> f(lptr<C> x) {\n  x = new C();\n  return null\n }\n};\nvoid main() { }"
    assert outline(View(start("icl", text)).static_derivation(3), unfold=False) == [
        "TYPE_STMT_ASSIGN Ψ ⊢ x = new C() ok",
        "  TYPE_EXP_VAR Ψ ⊢ x : lptr<C>",
        "    Ψ(x) = lptr<C>",
        "  TYPE_EXP_NEW Ψ ⊢ new C() : ptr<C>",
        "    TYPE_WELL_FORMED_CLASS Δ ⊢ C",
        "      struct C ∈ Δ",
        "  TYPE_ASSIGNABLE_LPTR_PTR lptr<C> ⇐ ptr<C>",
        "TYPE_METH_DECL C ⊢ ptr<C> f(lptr<C> x) {…} ok",
    ]


def test_a_derivation_marks_the_way_to_a_false_premise():
    (row,) = View(start("icl", in_class("ptr<C> p; lptr<C> l;"))).static_derivation(2)
    assert (row.rule, row.mark) == ("TYPE_CLASS_DECL", "fails")
    assert [each.text for each in row.children if each.mark == "fails"] == ["l : lptr<C> is a ptr or a class"]
