"""The panes, causes and watchpoints."""

import pytest

from gvdebug import View, walk
from tests.helpers import causes, derivation, outline, run, sample, start


def test_the_store_is_shown_by_level_with_objects_as_trees_of_their_paths():
    view = View(run("icl", sample("paths.icl")))
    assert outline(view.store) == [
        "stack (1 frame)",
        "  main",
        "    x = x^1 (B)",
        "      c = x^1@c (C)",
        "        a = C#1 (ptr(C#1))",
        "        b = null (ptr(bad_ptr))",
        "    slot = x^1@c.a (lptr(x^1@c.a))",
        "    $1 = x^1@c.a (lptr(x^1@c.a))",
        "    $2 = C#1 (ptr(C#1))",
        "    $3 = null (ptr(bad_ptr))",
        "heap (1 object)",
        "  C#1",
        "    a = null (ptr(bad_ptr))",
        "    b = null (ptr(bad_ptr))",
    ]
    assert [row.mark == "dim" for row in view.stack[0].children] == [False, False, True, True, True]


def test_lifetimes_start_with_the_comparison_that_is_made_next():
    session = start("icl", sample("escaping-local.icl"))
    session.execute("break rule EVAL_STMT_ASSIGN_LPTR_LPTR if best != null")
    session.execute("continue")
    assert outline(View(session).permissions) == [
        "borrowed^1  lptr  → pool^1@spare  1 ≤ 1 (checked next)",
        "Pool.lend (level 2)",
        "  this^2  lptr  → pool^1  1 ≤ 2",
        "  out^2  lptr  → borrowed^1  1 ≤ 2",
        "  best^2  lptr  → pool^1@spare  1 ≤ 2",
        "  $1^2  lptr  → pool^1@spare  1 ≤ 2",
        "main (level 1)",
        "  $2^1  lptr  → borrowed^1  1 ≤ 1",
        "heap (level 0)",
    ]


def test_the_false_comparison_stays_while_the_error_spreads():
    session = run("icl", sample("stack-into-heap.icl"))
    for _ in range(4):
        row = View(session).permissions[0]
        assert (row.text, row.mark) == ("stack^1@top  ptr  → local^1  1 ≰ 0", "fails")
        session.execute("step")


def test_the_failing_step_and_those_after_it_are_told():
    session = run("icl", sample("stack-into-heap.icl"))
    told = [session.execute("step") and View(session).sentence for _ in range(4)]
    assert told == [
        "replaced stack^1@top = item^2 by error",
        "passed the error out of the call at level 2, whose frame stays in the store",
        "replaced $5^1 = error by error",
        "passed the error on, leaving out the statements that follow",
    ]


def test_the_derivation_has_a_congruence_rule_for_each_context():
    text = "struct C { ptr<C> f(C x) { null = &x; return null } }; void main() { C c; null = c.f(c) }"
    assert derivation(run("icl", text)) == [
        "EVAL_STMT_SEQ_CONG (Σ, $1^1 = {$1^2 = $2^2; return null}; skip) →1 (Σ, $1^1 = {error; return null}; skip)",
        "  EVAL_STMT_ASSIGN_CONG2 (Σ, $1^1 = {$1^2 = $2^2; return null}) →1 (Σ, $1^1 = {error; return null})",
        "    EVAL_EXP_BODY_CONG1 (Σ, {$1^2 = $2^2; return null}) →1 (Σ, {error; return null})",
        "      EVAL_STMT_ASSIGN_PTR_LPTR_ERR (Σ, $1^2 = $2^2) →2 (Σ, error)",
        "        Σ($1^2) = ptr(bad_ptr)",
        "        Σ($2^2) = lptr(x^2)",
        "        level(x^2) = 2 ≰ 0",
        "          wanted: a location on the heap (level 0)",
        "          found: x^2, in the frame of C.f (level 2)",
    ]


def test_older_frames_of_a_derivation_are_folded():
    session = run("icl", "struct C { C f(C x) { return x.f(x) } }; void main() { C c; null = &c.f(c) }", max_steps=300)
    tree = View(session).derivation
    assert len(outline([tree], unfold=False)) < 10
    rules = [node.rule for _, node in walk([tree], unfold=True)]
    assert rules.count("EVAL_EXP_BODY_CONG2") == len(View(session).frames) - 1 == 99


@pytest.mark.parametrize(
    ("name", "lines", "origin"),
    [
        ("stack-into-heap", [20, 19, 19], "took the address of local^1, at level 1, into the temporary $4^1"),
        ("escaping-local", [11, 11, 20, 20], "took the address of borrowed^1, at level 1, into the temporary $2^1"),
        ("off-the-end", [5, 18, 18], "put the literal null in the temporary $5^1"),
        ("dangling-ref", [4, 8], "called Widget.self with this = made^2 and unused = null"),
    ],
)
def test_why_a_sample_fails(name, lines, origin):
    session = run("icl", sample(f"{name}.icl"))
    assert causes(session) == lines
    assert session.why().causes[-1].message == origin


def test_why_follows_one_field_through_copies_of_its_object():
    text = """struct C { ptr<C> a; ptr<C> b;
          C same(C x) { return x } };
        void main() { C c; ptr<C> p;
          c.a = new C();
          c.b = new C();
          p = c.same(c).b }"""
    assert causes(run("icl", text), "p") == [6, 2, 6, 5, 5]


def test_a_null_that_nobody_wrote_comes_from_where_its_pointer_was_made():
    text = """struct C { ptr<C> next;
          ptr<C> f(C x) { ptr<C> local; return local->next } };
        void main() { C c; ptr<C> p;
          STATEMENTS }"""
    assert causes(run("icl", text.replace("STATEMENTS", "p = new C();\n p = p->next->next"))) == [4]
    assert causes(run("icl", text.replace("STATEMENTS", "p = c.f(c)"))) == [4]
    story = run("icl", text.replace("STATEMENTS", "p = c.next->next")).why()
    assert (list(story.causes), story.help) == ([], "a pointer starts as null, and this one was never assigned")
    assert run("icl", text.replace("STATEMENTS", "p = null; p = p->next")).why().help == ""


def test_a_watchpoint_sees_a_write_through_an_alias():
    session = start("icl", sample("paths.icl"))
    session.execute("watch x.c.a")
    assert session.execute("continue").line == 17
    assert session.execute("continue").status == "finished"


def test_a_watchpoint_ends_with_its_frame():
    text = """struct C { ptr<C> f(ptr<C> x) {
          x = new C();
          return x } };
        void main() { C c; null = c.f(null); null = c.f(null) }"""
    session = start("icl", text)
    session.execute("until 2")
    session.execute("watch x")
    assert [session.execute("continue").rule for _ in range(3)] == [
        "EVAL_STMT_ASSIGN_PTR_PTR",
        "EVAL_EXP_BODY_RET",
        None,
    ]
