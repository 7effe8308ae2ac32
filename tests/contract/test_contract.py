"""What the engine relies on, asked of every sample of every installed language."""

import json
import subprocess
import sys
from itertools import islice

import pytest
from pygments.token import Error

import gvdebug
from gvdebug import Mark, Options, View, walk
from gvdebug.calculus import Observer, Program, Stuck
from gvdebug.engine import registry
from gvdebug.engine.report import Report
from gvdebug.engine.values import UNSET
from gvdebug.recording import read_recording, replay
from gvdebug.recording.observations import observable
from gvdebug.shrinking import Shrinker
from gvdebug.shrinking.symptoms import dynamic_symptoms
from gvdebug.text.decoding import decode

MAX_STEPS = 400
SAMPLES = registry.samples()


@pytest.fixture(params=SAMPLES, ids=lambda sample: sample.path.name)
def sample(request):
    return request.param


@pytest.fixture
def session(sample):
    return gvdebug.open_session(sample.path, options=Options(MAX_STEPS))


def plain_states(program, observer=None):
    states = [program.start]
    try:
        while len(states) <= MAX_STEPS and (after := program.step(states[-1], observer)) is not None:
            states.append(after)
    except Stuck:
        return states
    return states


def each_position(session):
    yield session
    while session.span and session.position != session.execute("step").step:
        yield session


def rows(roots):
    return [node for _, node in islice(walk(roots, unfold=True), 300)]


@pytest.mark.parametrize("name", registry.language_names())
def test_a_language_ships_samples_that_say_what_they_teach(name):
    taught = [sample.teaches for sample in SAMPLES if sample.language.name == name]
    assert taught
    assert all(10 < len(line) < 80 for line in taught)


def test_going_back_gives_the_states_of_a_plain_run(session):
    program = session.program
    states = plain_states(program)
    session.execute("goto end")
    assert session.position == len(states) - 1
    for state in reversed(states):
        assert observable(program, session.state) == observable(program, state)
        session.execute("reverse-step")


def test_an_observer_changes_nothing(session):
    program = session.program
    plain, observed = plain_states(program), plain_states(program, Observer())
    assert [observable(program, each) for each in observed] == [observable(program, each) for each in plain]


def test_the_derivation_names_the_rule_that_fires(session):
    for _ in each_position(session):
        if session.span:
            report = Report(session.program, session.state)
            assert report.derivation().rule == session.rule
            assert session.rule in [node.rule for _, node in walk([View(session).derivation])]
            assert (report.derivation().mark is Mark.FAILS) == (session.status == "failed") or session.limit


def test_every_rule_that_is_shown_has_a_card(session):
    shown = {*session.program.rules, *(each.rule for each in session.program.verdict.diagnostics)}
    for _ in each_position(session):
        shown.update(node.rule for node in rows([each for each in [View(session).derivation] if each]))
    for line in range(1, len(session.source.lines) + 1):
        shown.update(node.rule for node in rows(View(session).static_derivation(line)))
    names = {name.strip() for rule in shown for name in rule.replace("|", "/").split("/")}
    assert names - {""} - set(registry.rule_cards(session.language)) == set()


def test_every_pane_has_its_rows_at_every_step(session):
    program, size = session.program, len(session.source.text)
    for _ in each_position(session):
        view = View(session, program.verdict)
        assert len(list(program.frames(session.state))) == program.depth(session.state)
        assert view.sentence
        assert not program.methods or view.frames[0].name in {*program.methods, view.frames[-1].name}
        assert not (program.rules and session.span) or set(session.rule.split(" / ")) <= set(program.rules)
        assert not (program.lines and session.span) or session.span.line in program.lines
        for node in rows([*view.store, *view.permissions, *filter(None, [view.derivation])]):
            assert (node.text or node.rule) and "\n" not in node.text
            assert not node.span or 0 <= node.span.start <= node.span.end <= size
            assert node.position is None or node.position <= session.position


def test_a_step_reports_every_change_to_a_field_with_its_true_values(session):
    program = session.program

    def fields(state):
        slots = (slot for each in program.objects(state) for slot in program.fields(state, each))
        return {slot.cell: slot.value for slot in slots if not slot.inline}

    for before in plain_states(program)[:-1]:
        report = Report(program, before)
        old, new = fields(before), fields(report.after)
        written = {write.cell: write.new for write in report.writes}
        changed = {cell: value for cell, value in new.items() if old.get(cell, UNSET) != value}
        assert {cell: written.get(cell, UNSET) for cell in changed} == changed


def test_a_failure_has_causes_in_order_and_a_marked_premise(session):
    session.execute("goto end")
    assert (session.why() is None) == (session.status != "failed")
    if session.failure:
        steps = [cause.step for cause in session.why().causes]
        assert steps == sorted(set(steps), reverse=True)
        assert all(step < session.position for step in steps)
        failed = [node for _, node in walk([View(session).derivation]) if node.mark is Mark.FAILS]
        assert session.failure.stuck.premise in [node.name for node in failed]


def test_break_checks_stops_at_a_failure_that_check_did_not_foresee(session):
    session.execute("goto end")
    assert not (session.failure and session.program.verdict.accepted) or session.program.is_check(session.state)


def test_the_invariant_holds(sample, session):
    if type(session.program).check_invariant is Program.check_invariant:
        pytest.skip("the language states no invariant")
    monitored = gvdebug.open_session(sample.path, options=Options(MAX_STEPS, monitor=True))
    assert monitored.execute("goto end").to_json() == session.execute("goto end").to_json()
    assert not (monitored.failure and monitored.failure.violation)


def test_a_recording_replays_and_reopens(session, tmp_path):
    for command in ("step 3", f"break {session.span.line}", "note here", "continue", "goto end", "why", "reverse-next"):
        session.execute(command)
    gvdebug.save_recording(session, tmp_path / "session.gvrec")
    assert replay(read_recording(tmp_path / "session.gvrec"), MAX_STEPS) == (session.position, None)
    reopened = gvdebug.open_session(tmp_path / "session.gvrec")
    assert observable(reopened.program, reopened.state) == observable(session.program, session.state)
    assert (reopened.notes, reopened.log) == (session.notes, session.log)


def test_highlighting_keeps_every_character(sample, session):
    tokens = list(registry.lexer_for(sample.language).get_tokens(session.source.text))
    assert "".join(text for _, text in tokens) == session.source.text
    assert Error not in [kind for kind, _ in tokens]


def test_a_file_saved_on_windows_means_the_same(sample, session):
    text = session.source.text.replace("\n", "\r\n").replace("\n  ", "\n\t").replace(" ", "\u00a0")
    saved = gvdebug.Session(sample.language, decode("saved", text.encode("utf-16")), Options(MAX_STEPS))
    assert saved.execute("goto end").to_json() == session.execute("goto end").to_json()
    assert observable(saved.program, saved.state) == observable(session.program, session.state)


def first_failing_sample(name):
    sessions = (gvdebug.open_session(s.path, options=Options(MAX_STEPS)) for s in SAMPLES if s.language.name == name)
    return next(session for session in sessions if session.execute("goto end").status == "failed")


@pytest.mark.parametrize("name", registry.language_names())
def test_a_failing_sample_shrinks(name):
    session = first_failing_sample(name)
    shrinker = Shrinker(session.language, session.source, session.options)
    shrinker.run()
    small = decode("small", shrinker.result().encode())
    assert len(small.text) < len(session.source.text)
    assert dynamic_symptoms(session.language, small, session.options)[0].rule == session.failure.rule


@pytest.mark.parametrize("name", registry.language_names())
def test_a_plain_run_loads_no_screen_no_solver_and_no_other_language(name):
    script = "import atexit, json, sys; atexit.register(lambda: print(json.dumps(list(sys.modules))))\n"
    script += "from gvdebug_tui.cli import main; main()"
    command = [sys.executable, "-c", script, "run", first_failing_sample(name).source.name, "--json"]
    answer, modules = map(json.loads, subprocess.run(command, capture_output=True, check=False).stdout.splitlines())
    assert answer["outcome"] == "failed"
    assert not {"textual", "rich", "z3", "pygments"} & set(modules)
    assert {each.split(".")[2] for each in modules if each.startswith("gvdebug.languages.")} <= {name}
