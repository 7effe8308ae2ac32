"""The monitor remembers the states that fitted. That must hide none that does not."""

import pytest

from gvdebug.calculus import Violation
from gvdebug.languages.vl.verifier import monitor
from tests.helpers import run, start

PROGRAM = """
class C { int f; }
predicate positive(C c) = acc(c.f) * c.f > 0;
void m(C a, C b, C c, int n, int k) requires acc(a.f) * a.f = n + 1 * n >= 0 * k < n * positive(c) * b != a; {
  assert true;
}
int i := 0;
while (i < 20) {
  C a := new C;  C c := new C;  C spare := new C;
  a.f := 3;  c.f := 1;  spare.f := 3;
  fold positive(c);
  m(a, spare, c, 2, 0);
  i := i + 1;
}
"""


@pytest.fixture
def last_call():
    """The state in `m` at its last call, with all the states before it checked."""
    program = start("vl", PROGRAM).program
    state = program.start
    while state:
        program.check_invariant(state, None)
        if state.point.span and state.point.span.line == 5:
            found = state
        state = program.step(state)
    return program, found


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("n", 1, "contradict"),
        ("k", 2, "contradict"),
        ("b", "a", "contradict"),
        ("a", "c", "contradict"),
        ("a", None, "contradict"),
        ("c", "b", r"positive\(C#\d+\) does not hold"),
    ],
)
def test_a_state_that_differs_in_one_variable_is_caught(last_call, name, value, reason):
    program, state = last_call
    with pytest.raises(Violation, match=reason):
        program.verdict.check_holds(state._replace(rho=state.rho.set(name, state.rho.get(value, value))))


def test_a_free_integer_must_still_keep_its_bounds():
    program = run("vl", "void m(int n) requires n > 0; { assert true; } m(1); m(2); m(3);", monitor=True).program
    state = program.step(program.start)
    program.verdict.check_holds(state._replace(rho=state.rho.set("n", 9)))
    with pytest.raises(Violation, match="contradict"):
        program.verdict.check_holds(state._replace(rho=state.rho.set("n", 0)))


def test_alike_states_are_reasoned_about_at_most_twice(monkeypatch):
    lines, mismatch = [], monitor._Match.mismatch

    def counted(match, state):
        lines.append(state.point.span and state.point.span.line)
        return mismatch(match, state)

    monkeypatch.setattr(monitor._Match, "mismatch", counted)
    assert run("vl", PROGRAM, monitor=True).status == "finished"
    assert (lines.count(5), lines.count(12)) == (2, 2)
