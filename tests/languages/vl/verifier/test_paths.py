"""Many paths and long bodies. Nothing is timed: a test that went exponential or cubic would not end."""

import pytest

from gvdebug.languages.vl.verifier import explorer
from tests.helpers import check, outline

PRELUDE = """
class C { int f; C n; }
predicate list(C c) = if (c = null) true else acc(c.n) * list(c.n);
C push(C r) requires list(r); ensures list(result); { result := new C; result.n := r; fold list(result); }
void bump(C c) requires acc(c.f) * c.f >= 0; ensures acc(c.f) * c.f > 0; { c.f := c.f + 1; }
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
