"""What the verdict says, and what the debugger asks of it."""

import subprocess
import sys

import pytest
import z3

from gvdebug import View
from gvdebug.calculus import Mark, Violation
from tests.helpers import check, outline, start


def error(head, body=""):
    [only] = check("vl", f"class C {{ int f; int g; }} void m(C a, C b, int n) {head} {{ {body} }}").diagnostics
    return [only.message, *only.notes]


def test_an_error_gives_the_goal_what_was_known_and_a_counterexample():
    assert error("requires acc(a.f) * n >= 0;", "a.f := n + 1; assert 10 / n > 0;") == [
        "cannot prove `n != 0`",
        "known: acc(a.f) * a.f = n + 1 * n ≥ 0",
        "counterexample: n = 0, a.f = 1",
    ]


@pytest.mark.parametrize(
    ("goal", "counterexample"),
    [
        ("a != b", "a and b are the same object"),
        ("a = b", "a and b are different objects"),
        ("a = null", "a is not null"),
    ],
)
def test_a_counterexample_speaks_of_objects(goal, counterexample):
    assert error(f"requires acc(a.f) * acc(b.g); ensures {goal};")[-1] == f"counterexample: {counterexample}"


def test_a_missing_permission_or_instance_comes_with_help():
    head = "class C { int f; } predicate P(C c) = acc(c.f); void m(C c, int n) requires"
    [inside] = check("vl", f"{head} P(c); {{ if (n = 3) {{ c.f := 0; }} }}").diagnostics
    assert inside.notes[1:] == (
        "reached with: n = 3",
        "help: it may lie inside the instance of `P`, which `unfold` would open",
    )
    [unfolded] = check("vl", f"{head} acc(c.f); ensures P(c); {{ }}").diagnostics
    assert unfolded.notes[-1].startswith("help: `fold P(c);` would make it")


@pytest.mark.parametrize(
    ("body", "known"),
    [
        ("int i := a.f; a.f := 0; assert i <= n; assert i < n; i := i + 1;", "a.f = 0 * n ≥ i"),
        ("assert a.f > 2; a.f := a.f + n;", "a.f - n > 2"),
        ("int i := a.f + 1; a.f := n - a.f - 1;", "a.f = n - i"),
    ],
)
def test_what_is_known_is_written_over_the_present_values(body, known):
    assert error("requires ? * acc(a.f);", f"{body} assert false;")[1] == f"known: ? * acc(a.f) * {known}"


def test_a_contradiction_under_a_question_mark():
    assert error("", "assert n > 1; assert n = 0;") == [
        "`n = 0` cannot hold, whatever `?` stands for",
        "known: ? * n > 1",
    ]


@pytest.fixture
def undecided(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "timeout")


def test_a_time_out_is_no_proof(undecided):
    assert error("requires true; ensures (n * n) >= 0;")[0] == (
        "cannot prove `(n * n) >= 0` for the postcondition: the solver ran out of time"
    )


def test_a_time_out_under_a_question_mark_is_a_check_and_a_warning(undecided):
    verdict = check("vl", "void m(int n) { assert (n * n) >= 0; }")
    assert verdict.accepted
    assert [goal.text for goal in verdict.runtime_checks] == ["(n * n) >= 0"]
    assert "ran out of time" in verdict.diagnostics[0].message


def test_a_goal_is_listed_once_and_is_proved_only_if_it_is_on_every_path():
    verdict = check("vl", "class C { int f; } void m(C c, bool t) { if (t) { c.f := 0; }\nc.f := c.f + c.f; }")
    assert [(goal.text, goal.proved) for goal in verdict.goals if goal.span.line == 2] == [("acc(c.f)", False)]


def test_z3_is_loaded_only_for_a_goal_that_needs_it():
    script = (
        "import sys, gvdebug\n"
        "for claim in ('n > 0', '(n * n) > 0'):\n"
        "    text = 'void m(int n) requires n > 1; ensures %s; { }' % claim\n"
        "    print(gvdebug.session_from_text(text, 'vl').program.verdict.accepted, 'z3' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True False\nTrue True\n"


CLAMP = """\
class Cell { int v; }
int clamp(Cell c, int n)
  requires ? * acc(c.v);
  ensures c.v = result * ? * result < 9;
{
  int k := n;
  if (k < 0) { k := 0; }
  c.v := k;
  return k;
}
Cell c := new Cell;
int a := clamp(c, -4);
int b := clamp(c, 4);
"""


def static(session, line):
    return outline(View(session, session.program.verdict).static_derivation(line), unfold=False)


def test_without_a_run_the_paths_are_abstracted():
    assert outline(check("vl", CLAMP).derivation(9, None))[:4] == [
        "GHReturn ⊢ {?} return k; {?}",
        "  before: ? (α of 2 paths)",
        "    ? * acc(c.v) * k = 0 * c.v = 0 * n < 0",
        "    ? * acc(c.v) * k = n * c.v = n * n ≥ 0",
    ]


def test_a_run_shows_the_path_that_it_took():
    session = start("vl", CLAMP)
    session.execute("break 8")
    seen = []
    for _ in range(2):
        session.execute("continue")
        seen.append(static(session, 9)[1])
    assert seen == [
        "  before: ? * acc(c.v) * k = 0 * c.v = 0 * n < 0",
        "  before: ? * acc(c.v) * k = n * c.v = n * n ≥ 0",
    ]


def test_a_path_in_a_loop_is_that_of_this_round():
    session = start(
        "vl", "int i := 0; while (i < 2) invariant true; {\nint k := 0;\nif (i = 0)\n{ k := 1; }\ni := i + 1; }"
    )
    session.execute("break 3")
    session.execute("break 5")
    seen = []
    for _ in range(4):
        session.execute("continue")
        seen.append(static(session, 5)[1].partition(" * i")[0])
    assert seen == ["  before: ? (α of 2 paths)", "  before: k = 1", "  before: ? (α of 2 paths)", "  before: k = 0"]


def test_a_triple_has_its_goals_and_its_evidence():
    verdict = check("vl", "class C { int f; } void m(C a, C b) requires ? * acc(a.f);\n{ a.f := b.f; }")
    [triple] = verdict.derivation(2, None)
    assert triple.mark is Mark.ASSUMED
    assert outline([triple])[1:] == [
        "  before: ? * acc(a.f)",
        "  GImplGrad φ ⟹ acc(b.f) * acc(a.f)",
        "    acc(b.f) (left to run time)",
        "    acc(a.f) (proved)",
        "    evidence: acc(a.f) * b.f = b.f",
        "  after: ? * acc(a.f) * b.f = b.f",
    ]


def test_a_clause_shows_where_its_framing_fails():
    [framing, _] = check("vl", "class C { int f; } void m(C a)\nrequires a.f = 1;\n{ }").derivation(2, None)
    assert outline([framing], unfold=False)[:4] == [
        "GSfrmNonGrad ⊢sfrm requires a.f = 1;",
        "  WFEqual A ⊢sfrm a.f = 1",
        "    WFField A ⊢sfrm a.f",
        "      (a, f) ∈ A",
    ]
    assert framing.mark is Mark.FAILS


def test_break_checks_stops_only_where_something_was_left_to_run_time():
    session = start("vl", CLAMP)
    session.execute("break checks")
    session.execute("continue")
    assert (session.span.line, session.program.rule(session.state)) == (4, "ESAppFinish")


def test_each_premise_says_whether_it_was_proved():
    session = start("vl", CLAMP)
    session.execute("break checks")
    session.execute("continue")
    verdict, source = session.program.verdict, session.source

    def proved(text, name):
        start = CLAMP.index(text, session.span.start)
        return verdict.proved(session.span, source.span(start, start + len(text)), name)

    assert proved("c.v", "permission") is True
    assert proved("c.v = result", "EAEqual") is True
    assert proved("result < 9", "comparison") is False
    assert proved("c.v", "divisor") is None


def test_a_call_shows_what_its_precondition_cost():
    session = start("vl", "void f(int n) requires n > 0 * n < 9; { } void g(int n) requires ? * n > 0; { f(n); } g(3);")
    session.execute("step")
    rows = outline([View(session, session.program.verdict).derivation])
    assert not rows[0].endswith("(proved)")
    assert [row.rpartition("(")[2] for row in rows if "EAExpr" in row] == ["proved)", "left to run time)"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda state: state._replace(rho=state.rho.set("k", 2)), "contradict"),
        (lambda state: state._replace(held=start("vl", "").state.held), "lacks the permission for C#1.f"),
    ],
)
def test_a_state_outside_the_formula_is_a_violation(change, reason):
    session = start("vl", "class C { int f; } C c := new C; int k := 1; c.f := k;")
    session.execute("goto end")
    verdict = session.program.verdict
    verdict.check_holds(session.state)
    with pytest.raises(Violation, match=reason):
        verdict.check_holds(change(session.state))
