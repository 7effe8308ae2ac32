"""The paper's theorems on generated programs, and the monitor on rules that are broken on purpose."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvdebug import Rejected, View, walk
from gvdebug.calculus import Stuck
from gvdebug.engine.report import Report
from gvdebug.languages.gft import internal, invariant, machine, typing_rules
from gvdebug.languages.gft.cells import PERMISSIONS
from gvdebug.languages.gft.holders import holders_of
from gvdebug.languages.gft.state import ObjectRef
from tests import helpers
from tests.helpers import states, violated_clause
from tests.languages.gft import generate
from tests.languages.gft.examples import CLASSES


def load(text):
    return helpers.start("gft", text).program


@given(generate.programs())
def test_every_translation_is_well_typed(text):
    program = load(text)
    for body in program.translated.bodies:
        assert program.typings.at(body.into).hole == body.type


@given(generate.programs())
def test_progress_and_preservation(text):
    program = load(text)
    previous = None
    for state in states(program):
        program.check_invariant(state, None)
        assert previous is None or invariant.stays_consistent(state, previous, program.typings)
        previous = state
    assert program.span(state) is None or program.is_check(state) or program.step(state)


def test_generated_programs_use_every_rule_and_both_finish_and_fail():
    rules, endings = Counter(), Counter()
    for seed in range(40):
        program = load(generate.program(Random(seed)))
        for state in states(program, 5000):
            rules[program.rule(state)] += 1
        endings[program.rule(state)] += 1
    assert min(rules[name] for name in machine.RULE_NAMES.values()) >= 5
    assert endings[""] >= 10
    assert endings["assert_d"] >= 5


@pytest.mark.parametrize("seed", range(8))
def test_every_change_of_holders_is_reported_as_a_move_that_continues_the_last(seed):
    program = load(generate.program(Random(seed)))
    told = {}
    for state in states(program):
        assert {o: holders_of(each.permissions) for o, each in state[4].items()} == told
        if program.span(state):
            for move in Report(program, state).moves:
                ((o, name),) = move.cells
                assert (name, move.source) == (PERMISSIONS, told.get(o))
                told[o] = move.target


@pytest.mark.parametrize("seed", range(4))
def test_every_view_of_a_generated_program_can_be_drawn(seed):
    session = helpers.start("gft", generate.program(Random(seed)))
    while session.status == "paused" and session.position < 300:
        view = View(session, session.program.verdict)
        assert all(node.text for _, node in walk([*view.store, *view.permissions, view.derivation]))
        assert view.listing.lines[view.listing.current].span
        session.execute("step")


@given(generate.programs(), st.randoms(use_true_random=True))
def test_a_mutated_program_is_rejected_or_sound(text, random):
    words = text.replace("(", " ( ").replace(")", " ) ").split()
    place = random.randrange(len(words))
    words[place] = random.choice([word for word in words if word[0] == words[place][0]] + ["Dyn", "Void", ""])
    try:
        program = load(" ".join(words))
    except Rejected as rejected:
        assert all(each.message for each in rejected.diagnostics)
    else:
        for state in states(program, 150):
            program.check_invariant(state, None)


def violated(text):
    return violated_clause("gft", CLASSES + text)


def test_the_monitor_catches_a_release_that_keeps_its_permission(monkeypatch):
    monkeypatch.setitem(machine.RULES, internal.Release, lambda e, state, _: (e.into, None, *state[2:]))
    assert violated("let t = new Off() in new On()") == "tracking"


def test_the_monitor_catches_an_assert_that_admits_a_second_writer(monkeypatch):
    monkeypatch.setattr(machine, "compatible", lambda P1, P2: True)
    assert violated("let t = new Off() in let d : Dyn = t in d.start()") == "compatibility"


def test_the_monitor_catches_a_type_system_that_does_not_demote(monkeypatch):
    monkeypatch.setattr("gvdebug.languages.gft.context.demote", lambda T: T)
    text = "let a : shared(Tap) Off = new Off() in let b = a in b <- On()"
    assert violated(text) == "value-type"


def test_the_monitor_catches_an_update_that_keeps_the_old_fields(monkeypatch):
    def update(e, state, observer):
        _, _, env, call, mu, fresh = state
        o = env[e.x].value
        return e.into, None, env, call, mu.set(o, mu[o]._replace(cls=e.cls)), fresh

    monkeypatch.setitem(machine.RULES, internal.Update, update)
    assert violated("let t = new Off() in let s = new Sink(t) in s <- On()") == "field-count"


def test_the_monitor_catches_a_translation_that_splits_wrongly(monkeypatch):
    monkeypatch.setattr(typing_rules, "residual", lambda T: T)
    assert violated("let t = new Off() in let u = t in u") == "well-typed"


def test_the_monitor_catches_a_static_rule_that_cannot_step(monkeypatch):
    def ref(e, state, observer):
        raise Stuck("field", "false", "no field")

    monkeypatch.setitem(machine.RULES, internal.Ref, ref)
    assert violated("let t = new Off() in let s = new Sink(t) in s.tap") == "progress"


def test_the_monitor_catches_a_rule_that_changes_an_object_it_does_not_mention(monkeypatch):
    def lookup_obj(e, state, observer):
        *rest, mu, fresh = machine.lookup_obj(e, state, observer)
        first, second = ObjectRef(1), ObjectRef(2)
        return *rest, mu.set(first, mu[first]._replace(cls=mu[second].cls)), fresh

    monkeypatch.setitem(machine.RULES, internal.Split, lookup_obj)
    assert violated("let t = new Off() in let u = new On() in u") == "value-type"


def test_the_monitor_catches_an_update_that_only_a_caller_would_notice(monkeypatch):
    monkeypatch.setattr(machine, "compatible", lambda P1, P2: True)
    monkeypatch.setattr(invariant, "compatible", lambda P1, P2: True)
    assert violated("let t = new Off() in let d : Dyn = t in d.start()") == "value-type"
