"""Many paths and long bodies. Nothing is timed: a test that went exponential or cubic would not end."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvdebug.languages.vl.verifier import explorer, oracle
from tests.helpers import check, outline

PRELUDE = """
class C { int f; C n; }
predicate list(C c) = if (c = null) true else acc(c.n) * list(c.n);
C push(C r) requires list(r); ensures list(result); { result := new C; result.n := r; fold list(result); }
void bump(C c) requires acc(c.f) * c.f >= 0; ensures acc(c.f) * c.f > 0; { c.f := c.f + 1; }
int inc(int k) requires true; ensures result = k + 1; { return k + 1; }
int up(int k) requires true; ensures k < result * result <= k + 2; { return k + 1; }
int abs(int k) requires true; ensures result >= 0 * (result = k || result = -k); { return k; if (k < 0) { return -k; } }
"""
BOTH = "acc(a.f) * acc(b.f)"


def times(count, template, separator="\n"):
    return separator.join(template.replace("#", str(i)) for i in range(count))


def verify(pre, body, post="true", parameters=None):
    parameters = parameters or times(30, "int x#", ", ")
    head = f"int m(C a, C b, {parameters}) requires {pre}; ensures {post};"
    return check("vl", f"{PRELUDE}{head} {{ C p := a; C q := b; C t; result := 0;\n{body} }}")


def left(verdict):
    assert verdict.accepted, verdict.diagnostics
    return {goal.text for goal in verdict.runtime_checks}


@pytest.mark.parametrize(
    ("pre", "branches", "post"),
    [
        ("true", "{ result := result + 1; }", "0 <= result * result <= 30"),
        ("true", "{ result := result + x#; }", "0 <= result"),
        (f"{BOTH} * a.f = 0 * b.f = 0", "{ a.f := a.f + 1; } else { b.f := b.f + 1; }", f"{BOTH} * a.f + b.f = 30"),
        (f"{BOTH} * a.f >= 0 * b.f >= 0", "{ bump(a); } else { bump(b); }", BOTH),
        (BOTH, "{ t := p; p := q; q := t; } p.f := #;", BOTH),
        ("list(a)", "{ p := push(p); } assert list(p);", "true"),
        ("true", "{ p := new C; p.f := 1; } else { p := new C; p.f := 2; } assert p.f > 0;", "true"),
    ],
)
def test_thirty_ifs_are_verified(pre, branches, post):
    assert left(verify(pre, times(30, f"if (x# > 0) {branches}"), post)) == set()


@pytest.mark.parametrize(
    ("start", "step", "claim"),
    [
        ("0", "if (x# > 0) { s := inc(s); } else { result := inc(result); }", "s + result = 30"),
        ("x0", "if (x# > 0) { s := up(s); } else if (x# < -5) { s := inc(s); }", "x0 <= s * s <= x0 + 60"),
        ("x0", "if (x# > 0) { s := inc(s); result := result + 1; }", "s = x0 + result"),
        ("0", "if (x# < 0) { s := s - x#; } else { s := s + x#; }", "s >= " + times(30, "x#", " + ")),
        ("0", "if (x# > 0) { s := abs(x#); result := result + s; }", "result >= " + times(30, "x#", " + ")),
        ("0", "s := x#; if (s > 9) { s := 9; } else if (s < 0) { s := 0; } result := result + s;", "result <= 270"),
        ("abs(x0)", "if (x# > 0 && s >= x#) { s := s - x#; }", "s >= 0"),
        ("abs(x0)", "if (x# > 0) { result := result + s / x#; }", "result >= 0"),
        ("abs(x0)", "if (x# > 0 && s % x# = 0) { result := result + 1; }", "result <= 30"),
        ("1", "if (x# > 0) { s := s * x#; }", "s >= 1"),
    ],
)
def test_a_claim_that_needs_all_of_thirty_ifs(start, step, claim):
    assert left(verify("true", f"int s := {start}; {times(30, step)} assert {claim};")) == set()


def test_thirty_nested_remainders():
    step = "if (s != 0) { int r := result % s; result := s; s := r; }"
    assert left(verify("x0 >= 0 * x1 >= 0", f"int s := x0; result := x1; {step * 30}", "result >= 0")) == set()


def test_a_false_claim_about_thirty_calls_gets_a_counterexample():
    body = times(30, "if (x# > 0) { result := inc(result); }") + "assert result = 31;"
    [error] = verify("true", body).diagnostics
    assert error.message == "cannot prove `result = 31`"
    assert error.notes[-1].startswith("counterexample: result = ")


def test_a_long_chain_of_calls():
    body = "result := x0;" + "result := up(result);" * 600
    assert left(verify("true", body, "x0 + 600 <= result * result <= x0 + 1200")) == set()


def test_a_hundred_nested_loops():
    loop = "int i# := 0; while (i# < x0) invariant i# >= 0 * result >= 0; { if (i# > x1) { result := result + 1; }"
    assert left(verify("true", times(100, loop) + "}" * 100, "result >= 0")) == set()


def arithmetic(random, depth):
    def number():
        return random.choice(["s", "result", "x0", "x1", "0", "2", "s + x0", "result - s", "(2 * s)", "s / 2"])

    def block():
        x = random.choice(["s", "result"])
        if depth and random.random() < 0.5:
            return arithmetic(random, depth - 1)
        return f"{x} := {random.choice(['inc', 'up', 'abs', ''])}({random.choice([x, x, number()])});"

    return f"if ({number()} {random.choice(['<', '>', '='])} {number()}) {{ {block()} }} else {{ {block()} }}"


@settings(max_examples=settings().max_examples // 4)
@given(st.randoms(use_true_random=True))
def test_what_is_inferred_about_merged_paths_is_true_of_each(random):
    """Each quick question goes unanswered, so that the hull sees them all."""
    sides = random.sample(["s", "result", "s + result", "s - x0", "result - s"], 2)
    claims = [f"{side} {op} {k}" for side in sides for op in ("<=", ">=") for k in (-1, 0, 1, 3)]
    body = f"int s; {arithmetic(random, 1)} {arithmetic(random, 1)}"
    body += "".join(f"while (b{i}) invariant true; {{ assert {claim}; }}" for i, claim in enumerate(claims))
    parameters, ask = "int x0, int x1, " + times(len(claims), "bool b#", ", "), oracle.Oracle._ask
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(explorer, "KEPT_APART", explorer.MAX_PATHS)
        apart = left(verify("?", body, parameters=parameters))
        patch.setattr(explorer, "KEPT_APART", 0)
        assert left(verify("?", body, parameters=parameters)) == apart
        patch.setattr(oracle.Oracle, "_ask", lambda *args: None if args[2] == oracle._GLANCE else ask(*args))
        assert left(verify("?", body, parameters=parameters)) == apart


def test_thirty_ifs_under_a_question_mark():
    body = times(30, "if (x# > 0) { a.f := a.f + 1; } else { b.f := b.f + 1; }")
    assert left(verify("?", body)) == {"acc(a.f)", "acc(b.f)"}


def test_one_bad_path_in_a_billion_is_found():
    [error] = verify("true", times(30, "if (x# > 0) { result := result + 1; }"), "result < 30").diagnostics
    assert error.message == "cannot prove `result < 30` for the postcondition"


def test_merged_paths_part_again_for_a_look_up():
    noise = times(30, "if (x# > 0) { result := result + 1; }")
    assert left(verify(BOTH, f"if (x0 = 5) {{ p := b; }} {noise} p.f := 1;")) == set()
    assert not verify("acc(a.f)", f"if (x0 = 5) {{ p := b; }} {noise} p.f := 1;").accepted


def test_a_merged_test_still_tells_which_permission_is_meant(monkeypatch):
    monkeypatch.setattr(explorer, "KEPT_APART", 0)
    body = "if (a = b) { } b.f := 1; if (a = b) { assert a.f = 1 * list(t); }"
    assert left(verify("? * acc(a.f) * list(null)", body)) == {"acc(b.f)"}


def test_paths_that_hold_different_permissions_stop_at_the_limit():
    [error] = verify("?", times(30, "if (c# != null) { c#.f := 1; }"), "?", times(30, "C c#", ", ")).diagnostics
    assert (error.rule, error.severity) == ("HIf", "error")
    assert "more than 1,024 paths" in error.message


def test_twenty_thousand_statements():
    body = (
        times(4000, "result := result + x0; a.f := a.f + 1; assert a.f > 0; t := a; t := null;") + "p := new C;" * 1000
    )
    verdict = verify("acc(a.f) * a.f = 0 * x0 > 0", body, "result >= 4000")
    assert left(verdict) == set()
    assert outline(verdict.derivation(3000, None))[0].startswith("HVarAssign")


def test_five_hundred_else_ifs():
    body = times(500, "if (x0 = #) { result := #; }", " else ")
    assert left(verify("true", body, "0 <= result * result < 500")) == set()


def test_three_thousand_conjuncts():
    claims = times(3000, "x0 != #", " * ")
    assert len(left(verify("?", f"assert {claims};", claims))) == 3000


def test_three_thousand_operands():
    assert left(verify("acc(a.f)", f"if ({times(3000, 'a.f != #', ' && ')}) {{ assert a.f != 7; }}")) == set()


@pytest.mark.parametrize("gradual", [False, True])
def test_three_thousand_permissions(gradual):
    permissions = times(3000, "acc(c#.f)", " * ")
    verdict = verify("?" if gradual else permissions, "", permissions, times(3000, "C c#", ", "))
    assert ("c2999 != each earlier receiver of f" in left(verdict)) == gradual


def test_repeated_squaring_builds_no_huge_term():
    assert left(verify("x0 = 3", "int i := 3; int j := x0;" + "i := i * i; j := j * j;" * 60, "result = 0")) == set()
