from tests.engine.programs import ALIAS, ENDLESS, LOST
from tests.helpers import causes, run


def test_a_value_is_traced_through_an_alias_a_result_and_an_argument_and_nothing_else():
    session = run("vl", ALIAS)
    assert causes(session) == [8, 2, 2, 8, 5, 4, 3]
    assert causes(session, "other") == [9, 6]


def test_a_write_of_the_same_value_is_still_the_last_write():
    assert causes(run("vl", "int a;\na := 1;\na := 1;\nassert a = 2;")) == [3]


def test_a_lost_permission_leaves_out_the_calls_that_gave_it_back():
    story = run("vl", LOST).why()
    assert [cause.line for cause in story.causes] == [6, 11, 8]
    assert "nobody holds" in story.subject
    assert "acc(b.v)" in story.help


def test_a_permission_that_a_precondition_did_not_ask_for():
    text = "class B { int v; }\nvoid f(B b) requires true; {\n  b.v := 1;\n}\nB b := new B;\nf(b);\n"
    story = run("vl", text).why()
    assert [cause.line for cause in story.causes] == [6, 5]
    assert "requires" in story.help


def test_a_permission_kept_back_from_a_call_that_is_over_is_no_cause():
    text = "class B { int v; }\nvoid f() requires true; ensures true; { }\nB b := new B;\nf();\n"
    assert causes(run("vl", text), "acc(b.v)") == [3]


def test_a_long_story_gives_the_nearest_twenty_and_counts_the_rest():
    session = run("vl", ENDLESS, max_steps=30_002)
    answer = session.execute("why i").to_json()
    assert (len(answer["causes"]), answer["more_causes"]) == (20, 10_001 - 20)
    assert answer["causes"][0]["step"] == 30_000


def test_why_with_nothing_to_explain_has_no_causes():
    session = run("vl", "int a;")
    assert session.execute("why").to_json()["causes"] == session.execute("why b").to_json()["causes"] == []


def test_why_can_be_interrupted_and_stays_put():
    session = run("vl", ENDLESS, max_steps=30_002)
    reply = session.execute("why i", pulse=lambda position: False)
    assert (reply.answer.interrupted, reply.step) == (True, 30_002)
