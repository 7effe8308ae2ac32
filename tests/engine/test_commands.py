"""Dialogues with a session."""

import pytest

from gvdebug import CommandError
from tests.engine.programs import ALIAS, ENDLESS, LOST, SUM
from tests.helpers import run, start


def after(text, *commands):
    session = start("vl", text)
    return session, [session.execute(command) for command in commands][-1]


def test_a_reply_as_json():
    _, reply = after(ALIAS, "continue", "print a.v")
    assert reply.to_json() == {
        "command": "print a.v",
        "step": 14,
        "line": 10,
        "rule": "ESAssert",
        "status": "failed",
        "value": "8",
    }


def test_a_failed_check_cannot_be_stepped_past():
    session, reply = after(ALIAS, "continue", "step", "continue", "goto 99")
    assert (reply.step, reply.status, reply.text) == (14, "failed", "the run has only 14 steps")
    assert session.execute("reverse-step").status == "paused"


def test_the_end_has_no_line_and_no_rule():
    _, reply = after(SUM, "continue")
    assert (reply.status, reply.line, reply.rule) == ("finished", None, None)


def test_a_method_breakpoint_stops_at_its_first_step_and_can_have_a_condition():
    session, reply = after(SUM, "break sum if n = 1", "continue")
    assert (reply.line, session.value("n"), session.program.depth(session.state)) == (3, "1", 4)


def test_a_breakpoint_on_a_line_with_no_step_moves_down():
    _, reply = after("int a;\n\n// nothing\nint b;\n", "break 2")
    assert reply.text == "breakpoint 1 at line 4: no step stands on line 2"


def test_a_rule_breakpoint_and_switching_it_off():
    session, reply = after(SUM, "break rule esfieldassign", "continue")
    assert (reply.rule, reply.answer.breakpoint.number) == ("ESFieldAssign", 1)
    session.execute("disable 1")
    assert session.execute("info breakpoints").text == "breakpoint 1 at rule ESFieldAssign, disabled"
    assert session.execute("continue").status == "finished"
    session.execute("enable")
    assert session.execute("reverse-continue").rule == "ESFieldAssign"
    session.execute("delete 1")
    assert session.execute("reverse-continue").step == 0


@pytest.mark.parametrize(
    ("condition", "n"),
    [
        ("n < 3", "2"),
        ("n <= 1 && t != null", "1"),
        ("n = 7 || !(n >= 1)", "0"),
        ("t = Total#1 && n > -1", "3"),
        ("Total#1.v = 6", "1"),
        ("missing = 1", None),
        ("missing != 1", None),
        ("!(missing = 1)", "3"),
        ("t < 3", None),
    ],
)
def test_conditions(condition, n):
    session, _ = after(SUM, f"break 3 if {condition}", "continue")
    assert session.value("n") == n


def test_a_watchpoint_follows_its_cell_through_an_alias():
    session, reply = after(ALIAS, "until 8", "watch a.v", "continue")
    assert reply.text == "watchpoint 1 on a.v (Box#1.v): Box#1.v changes from 1 to 8"
    assert (reply.line, session.value("a.v")) == (8, "1")
    assert session.execute("reverse-continue").line == 7


def test_a_watchpoint_is_pending_until_its_path_can_be_read():
    session, reply = after(ALIAS, "watch b.v")
    assert "pending" in reply.text
    assert [session.execute("continue").line for _ in range(3)] == [7, 8, 10]


def test_a_pending_watchpoint_binds_going_backwards_too():
    session, reply = after(SUM, "continue", "watch n", "reverse-continue")
    assert reply.text == "watchpoint 1 on n: n is made, as 1"
    assert session.span.line == 13


def test_a_watched_variable_is_that_of_one_frame_and_says_when_it_ends():
    session, _ = after(SUM, "break 3 if n = 2", "continue", "delete", "watch result")
    stops = [(session.execute("continue").text.rpartition(": ")[2], session.position) for _ in range(4)]
    assert [said for said, _ in stops] == [
        "result changes from 0 to 1",
        "result changes from 1 to 3",
        "the frame that holds result ends",
        "",
    ]
    assert session.status == "finished"
    assert session.execute("reverse-continue").step == stops[1][1]


def test_hand_overs_that_only_a_question_mark_caused_need_all():
    def lines(command):
        session, _ = after(LOST, "until 9", command, "reverse-step")
        return [line for _ in range(8) if (line := session.execute("continue").line) != 12]

    assert lines("watch acc(box.v)") == [9, 2, 11, 6]
    assert lines("watch -all acc(box.v)") == [9, 2, 10, 3, 11, 6]


def test_frames():
    session, reply = after(SUM, "break 3 if n = 2", "continue", "backtrace")
    assert reply.text == "> #0 sum at line 3\n  #1 sum at line 4\n  #2 main at line 12"
    session.execute("up")
    assert session.value("n") == "3"
    assert session.execute("up 5").text == "#2 main at line 12 (the outermost frame)"
    session.execute("down")
    session.execute("delete")
    assert session.execute("finish").line == 13


def test_a_path_that_cannot_be_read_is_no_error():
    _, reply = after(ALIAS, "step", "print a.v")
    assert reply.to_json()["value"] is None
    assert reply.text == "a.v cannot be read: `a` is null, which has no field `v`"


def test_displays_follow_every_move():
    session, reply = after(ALIAS, "display a.v", "continue")
    assert (reply.text, reply.to_json()["displays"]) == ("a.v = 8", {"a.v": "8"})
    session.execute("undisplay a.v")
    assert session.execute("reverse-step").text == ""


def test_marks_and_notes():
    session, reply = after(SUM, "step 5", "mark inside", "note odd [b]here", "continue", "goto inside")
    assert reply.step == 5
    assert session.execute("info notes").text == "step 5: odd [b]here"


@pytest.mark.parametrize("move", ["continue", "goto end", "finish", "next 100000"])
def test_a_long_move_can_be_interrupted(move):
    session = start("vl", ENDLESS)
    reply = session.execute(move, pulse=lambda position: position < 5000)
    assert reply.answer.interrupted
    assert 5000 <= reply.step < 100_000
    assert session.log[-1] == (move, reply.step, True, None)


def test_so_can_one_backwards():
    session = run("vl", ENDLESS, max_steps=60_000)
    session.execute("break 1")
    assert 0 < session.execute("reverse-continue", pulse=lambda position: False).step < 60_000


def test_the_limit_on_steps_can_be_raised():
    session = run("vl", ENDLESS, max_steps=10)
    assert (session.status, session.limit.which) == ("limit", "steps")
    assert session.execute("set max-steps 20").status == "paused"
    assert session.execute("continue").step == 20


def test_a_run_of_exactly_the_limit_has_finished():
    assert run("vl", "int a; int b;", max_steps=2).status == "finished"


def test_the_limit_on_frames_leaves_the_history_to_walk():
    session = run("vl", "void f() { f(); }\nf();")
    assert (session.status, session.limit.which, session.position) == ("limit", "frames", 199_999)
    assert session.execute("reverse-finish").step == 199_998


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "empty"),
        ("stpe", "did you mean `step`"),
        ("reverse", "could be reverse-step"),
        ("step 0", "not a count"),
        ("step ²", "not a count"),
        ("step " + "9" * 5000, "not a count"),
        ("continue 3", "takes no argument"),
        ("goto", "needs an argument"),
        ("goto -1", "not a position"),
        ("goto nowhere", "no mark `nowhere`"),
        ("break 99", "lines 1 to 14"),
        ("break smu", "did you mean `sum`"),
        ("break rule ESAsert", "did you mean `ESAssert`"),
        ("break 3 if", "a condition must follow"),
        ("break 3 if n =", "expected a path or a value"),
        ("break 3 if n+1 = 2", "not a path"),
        ("print a..b", "not a path"),
        ("watch -all", "takes a path"),
        ("delete 4", "no breakpoint 4"),
        ("mark end", "cannot name a mark"),
        ("info weather", "takes breakpoints"),
        ("rewrite 1", "no rewriting 1"),
        ("play", "nothing to play"),
    ],
)
def test_a_wrong_command_changes_nothing(command, message):
    session, _ = after(SUM, "step 2")
    with pytest.raises(CommandError, match=message):
        session.execute(command)
    assert (session.position, len(session.breakpoints), len(session.log)) == (2, 0, 1)


WRITES = "class B { int v; }\nB a := new B;\na.v := 1;\na.v := 2;\na.v := 3;\nint z;\n"


@pytest.mark.parametrize("point", ["break 4", "watch a.v if a.v = 2"])
def test_repeated_nexts_stop_at_a_breakpoint(point):
    session, reply = after(WRITES, point, "next 6")
    assert (reply.line, reply.answer.breakpoint.number) == (4, 1)
    session.execute("goto end")
    assert session.execute("reverse-next 6").line == 4


@pytest.mark.parametrize("moves", [("next", "next"), ("goto 2", "next")])
def test_a_pending_watchpoint_binds_whatever_the_move(moves):
    session, _ = after(WRITES, "watch a.v", *moves)
    assert session.execute("info b").text == "watchpoint 1 on a.v (B#1.v)"


@pytest.mark.parametrize("condition", ["t.v = 3", "a = 0 && n = 2"])
def test_a_watchpoints_condition_sees_its_own_frame_from_a_callee(condition):
    text = SUM.replace("Total t, int n", "Total u, int n").replace("sum(t, n", "sum(u, n").replace("t.v :=", "u.v :=")
    _, reply = after(text, "until 12", f"watch t.v if {condition}", "continue")
    assert reply.text.endswith("changes from 1 to 3")
