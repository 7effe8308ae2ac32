"""Each sample teaches what it says."""

import pytest

from tests.helpers import run, sample

OUTCOMES = {
    "alias.vl": (True, "ESAssert", "comparison"),
    "bank.vl": (True, "ESVarAssign", "permission"),
    "loop-frame.vl": (False, "ESFieldAssign", "permission"),
    "ring.vl": (True, "ESAppFinish", "well-founded"),
    "separation.vl": (True, "ESApp", "separation"),
    "transfer-1-dynamic.vl": (True, "ESAssert", "comparison"),
    "transfer-2-gradual.vl": (True, "ESApp", "comparison"),
    "transfer-3-static.vl": (False, "ESApp", "comparison"),
}


@pytest.mark.parametrize("name", OUTCOMES)
def test_whether_it_is_accepted_and_how_it_fails(name):
    session = run("vl", sample(name))
    assert (session.program.verdict.accepted, session.failure.rule, session.failure.stuck.premise) == OUTCOMES[name]


def test_the_sorted_list_is_verified_outright():
    session = run("vl", sample("sorted-list.vl"))
    assert (session.program.verdict.accepted, session.program.verdict.runtime_checks) == (True, ())
    assert [session.value(f"head{'.next' * n}.key") for n in range(3)] == ["2", "5", "7"]


def test_the_advice_mends_the_bank():
    session = run("vl", sample("bank.vl"))
    assert "`acc(this.balance)`" in session.why().help
    mended = session.source.text.replace("ensures acc(this.fees)", "ensures acc(this.fees) * acc(this.balance)")
    assert run("vl", mended).status == "finished"
