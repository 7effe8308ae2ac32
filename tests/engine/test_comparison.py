from tests.helpers import start

PROGRAM = """\
class A { }
class B extends A { }
A same = /*@ (A) _ @*/ new A();
A other = /*@ new B() @*/ new A();
return other;
"""


def test_a_rewriting_lands_where_it_first_departs():
    session = start("jrw", PROGRAM)
    reply = session.execute("rewrite 2")
    assert (reply.line, reply.to_json()["departure"]) == (4, reply.step)
    assert [reply.to_json()[run]["result"] for run in ("plain", "rewritten")] == ["A#2", "B#2"]


def test_more_steps_alone_are_no_departure():
    answer = start("jrw", PROGRAM).execute("rewrite 1").to_json()
    assert answer["departure"] is None
    assert answer["rewritten"]["steps"] == answer["plain"]["steps"] + 2


def test_breakpoints_survive_and_none_goes_back():
    session = start("jrw", PROGRAM)
    for command in ("break 5", "rewrite 2", "rewrite none", "continue"):
        session.execute(command)
    assert (session.span.line, session.value("other")) == (5, "A#2")


def test_a_change_that_is_left_out_departs_where_the_plain_run_makes_it():
    text = "class A { A f; }\nA a = new A();\n/*@ skip; @*/ a.f = a;\nskip;\nskip;\nskip;\nskip;\nskip;\nreturn a;\n"
    reply = start("jrw", text).execute("rewrite 1")
    assert reply.status == "paused"
    assert f"in the plain run, at step {reply.step}: set A#1.f to A#1" in reply.text
