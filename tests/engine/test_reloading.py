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
