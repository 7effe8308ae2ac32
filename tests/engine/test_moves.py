"""Any mix of moves lands where a list of all the states says, and gives the state of that many plain steps."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gvdebug
from gvdebug.calculus import Stuck
from gvdebug.engine import checkpoints, registry, timeline
from gvdebug.recording.observations import observable
from tests.engine.programs import SUM
from tests.helpers import run, start

MAX_STEPS = 150
PROGRAMS = [("vl", SUM)] + [(s.language.name, s.path.read_text(encoding="utf-8")) for s in registry.samples()]
MOVES = ["step", "next", "finish", "continue", "until"]


@cache
def every_state(language, text):
    """The program, its states, and the position of a failure."""
    program = start(language, text).program
    states, failure = [program.start], None
    while len(states) <= MAX_STEPS:
        try:
            after = program.step(states[-1])
        except Stuck as stuck:
            after, failure = stuck.resume, len(states) - 1 if failure is None else failure
        if after is None:
            break
        states.append(after)
    return program, states, failure


def expected(plain, position, verb, number, breakpoints):
    program, states, failure = plain
    if verb == "goto":
        return min(number, len(states) - 1)
    backwards = verb.startswith("reverse-")
    depth = program.depth(states[position])
    candidates = range(position - 1, -1, -1) if backwards else range(position + 1, len(states))
    for at in candidates:
        span = program.span(states[at])
        line = span.line if span else None
        arrived = {
            "step": abs(at - position) == number,
            "next": program.depth(states[at]) <= depth,
            "finish": program.depth(states[at]) < depth,
            "continue": False,
            "until": line == number,
        }
        if arrived[verb.removeprefix("reverse-")] or line in breakpoints or at == failure:
            return at
    return 0 if backwards else len(states) - 1


@pytest.fixture(params=["one interval", "many intervals", "thinned"])
def spacing(request, monkeypatch):
    """A clock that ticks once a reading makes short runs as rich in checkpoints as long ones."""
    if request.param != "one interval":
        ticks = iter(range(10**9))
        monkeypatch.setattr(timeline, "perf_counter", lambda: next(ticks) * checkpoints.INTERVAL_SECONDS / 3)
    if request.param == "thinned":
        for name, value in (("_MOST_CHECKPOINTS", 4), ("_FEWEST_CHECKPOINTS", 2), ("_WEIGH_EVERY", 1)):
            monkeypatch.setattr(checkpoints, name, value)


@settings(max_examples=settings.default.max_examples * 4)
@given(data=st.data(), program=st.sampled_from(PROGRAMS))
def test_any_mix_of_moves(spacing, data, program):
    plain = loaded, states, _ = every_state(*program)
    lines = st.sampled_from(sorted({span.line for span in map(loaded.span, states) if span}))
    session = start(*program, max_steps=MAX_STEPS)
    breakpoints = data.draw(st.sets(lines, max_size=2))
    for line in breakpoints:
        session.execute(f"break {line}")
    for verb in data.draw(st.lists(st.sampled_from(["goto", *MOVES, *(f"reverse-{v}" for v in MOVES)]), max_size=14)):
        argument = {"goto": st.integers(0, 160), "step": st.integers(1, 30), "until": lines}
        number = data.draw(argument.get(verb.removeprefix("reverse-"), st.just("")))
        position = expected(plain, session.position, verb, number, breakpoints)
        assert session.execute(f"{verb} {number}").step == position
        assert observable(session.program, session.state) == observable(loaded, states[position])


@pytest.mark.parametrize("command", ["watch t.v", "watch acc(t.v)", "watch -all acc(t.v)", "break sum", "watch a"])
def test_both_directions_stop_at_the_same_steps(spacing, command):
    session = start("vl", SUM)
    session.execute("until 12")
    session.execute(command)
    session.execute("goto 0")

    def stops(move):
        return [reply.step for reply in iter(lambda: _stop(session, move), None)]

    forwards = stops("continue")
    assert forwards
    assert stops("reverse-continue") == forwards[::-1]


def _stop(session, move):
    reply = session.execute(move)
    return reply if reply.answer.breakpoint else None


def test_thinning_bounds_the_checkpoints_of_an_endless_run(monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr(timeline, "perf_counter", lambda: next(ticks) * checkpoints.INTERVAL_SECONDS)
    monkeypatch.setattr(checkpoints, "_MOST_CHECKPOINTS", 200)
    session = gvdebug.session_from_text("int i; while (true) { i := i + 1; }", "vl", gvdebug.Options(30_002))
    assert session.execute("continue").status == "limit"
    assert len(session.timeline._checkpoints) < 400  # of 15,000
    session.execute("goto 3002")
    assert session.value("i") == "1000"


@pytest.mark.parametrize("spacing", ["many intervals", "thinned"], indirect=True)
def test_causes_do_not_depend_on_where_the_checkpoints_are(spacing, monkeypatch):
    def stories():
        sessions = [run(*program, max_steps=MAX_STEPS) for program in PROGRAMS]
        return [list(session.why().causes) for session in sessions if session.failure]

    spaced = stories()
    monkeypatch.undo()
    assert any(spaced)
    assert spaced == stories()
