import pytest

from gvdebug import Rejected
from gvdebug.engine.reloading import reload
from gvdebug.text.source import Source
from tests.engine.programs import ALIAS, SUM
from tests.helpers import run, start


def edit(session, old, new):
    return reload(session, Source("edited", session.source.text.replace(old, new, 1)))


def test_the_place_and_the_breakpoints_follow_their_lines():
    session = start("vl", SUM)
    for command in ("break 5 if n = 2", "continue", "display n"):
        session.execute(command)
    assert edit(session, "  if (n", "  int extra;\n\n  if (n") == ["breakpoint 1 at line 5 if n = 2 moved to line 7"]
    assert (session.span.line, session.value("n")) == (7, "2")
    assert session.execute("step").text == "n = 2"


def test_a_mended_failure_leaves_the_run_at_that_statement():
    session = run("vl", ALIAS)
    assert edit(session, "a.v = 1", "a.v = 8") == []
    assert (session.status, session.span.line) == ("paused", 10)


def test_a_failure_that_is_still_there():
    session = run("vl", ALIAS)
    edit(session, "int seed := 4;", "int seed := 4;\nseed := 5;")
    assert (session.status, session.span.line) == ("failed", 11)


def test_what_is_gone_is_said():
    session = run("vl", ALIAS)
    session.execute("break 10")
    messages = edit(session, "assert a.v = 1;\n", "")
    assert messages[0] == "the run no longer comes to what was line 10"
    assert messages[1].startswith("breakpoint 1 at line 10 is gone")


def test_a_syntax_error_leaves_the_session_as_it_was():
    session = run("vl", ALIAS)
    with pytest.raises(Rejected):
        edit(session, ";", "")
    assert (session.status, session.source.text) == ("failed", ALIAS)


def test_notes_survive():
    session = start("vl", SUM)
    for command in ("step 2", "note mine", "mark here", "step"):
        session.execute(command)
    edit(session, "a = 1", "a = 2")
    assert (session.notes, session.marks, session.position) == ([(2, "mine")], {"here": 2}, 3)


def test_a_watchpoint_stays_on_its_cell_and_a_new_number_is_said():
    session = start("vl", SUM)
    for command in ("break 3 if n = 2", "continue", "up", "watch result", "delete 1", "goto end"):
        session.execute(command)
    assert edit(session, "class", "\nclass") == ["watchpoint 2 on result is now watchpoint 1 on result"]
    assert session.execute("reverse-continue").text.endswith("changes from 3 to 6")


def test_a_note_follows_its_place():
    session = start("vl", SUM)
    for command in ("until 13", "note second call"):
        session.execute(command)
    edit(session, "sum(t, 3)", "sum(t, 5)")
    assert (session.notes[0].step, session.span.line) == (session.position, 13)


def test_a_place_beyond_a_failure_that_the_calculus_goes_on_from():
    session = run("icl", "struct A { };\nvoid main() {\n  ptr<A> p;\n  null = &*p;\n}")
    position = session.execute("step").step
    edit(session, "struct", "\nstruct")
    assert (session.position, session.failure.step) == (position, position - 1)
