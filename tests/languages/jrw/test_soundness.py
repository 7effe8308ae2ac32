"""Soundness, on generated programs and on rules that are broken on purpose."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvdebug import View, walk
from gvdebug.languages.jrw import machine, state, syntax
from tests.helpers import errors, monitored, run, start, violated_clause
from tests.languages.jrw.generate import Generator, programs


@given(programs(), st.integers(0, 1000))
def test_progress_and_preservation_hold_plainly_and_under_a_rewriting(text, pick):
    assert errors("jrw", text) == []
    choices = len(start("jrw", text).program.choices)
    for rewrite in {None, pick % choices + 1 if choices else None}:
        failure = monitored("jrw", text, rewrite=rewrite).failure
        assert failure is None or failure.stuck.premise == "non-null"


def test_generated_runs_use_every_rule_and_take_two_steps_a_node_less_one():
    used = set()
    for seed in range(40):
        session = run("jrw", Generator(random.Random(seed)).program(), max_steps=400)
        if session.status == "finished":
            rules = [node.rule for _, node in walk([View(session).derivation], unfold=True) if node.rule]
            assert session.position == 2 * len(rules) - 1
            used.update(rules)
    assert used == {rule for rule in machine.STEP_RULES if "/" not in rule}


PROGRAM = """
class A { A f; A get() { return f; } }
class B { }
B b = new B();
A a = new A();
a.f = a;
a = a.get();
"""


def writes_the_first_object(code, s, t, values, observer):
    return machine.se_fld(code, s, t, (*values[:1], state.Ref(1, "B")) if len(values) == 2 else values, observer)


def forgets_the_fields(o, C):
    return state.declared(state.Map(), "this", C, o)


def gives_the_first_object(code, s, t, values, observer):
    return state.conclude(s, state.Ref(1, "B"))


def never_declares(code, s, t, values, observer):
    return state.conclude(s, values[0]) if values else state.evaluate(s, t.parts[0])


@pytest.mark.parametrize(
    ("kind", "broken", "clause"),
    [
        (syntax.FieldWrite, writes_the_first_object, "typed bindings"),
        (syntax.Variable, gives_the_first_object, "typed results"),
        (syntax.Block, never_declares, "progress"),
    ],
)
def test_the_monitor_catches_a_broken_rule(monkeypatch, kind, broken, clause):
    assert run("jrw", PROGRAM, monitor=True).status == "finished"
    monkeypatch.setitem(machine.RULES, kind, broken)
    assert violated_clause("jrw", PROGRAM) == clause


def test_the_monitor_catches_a_record_without_its_fields(monkeypatch):
    monkeypatch.setattr(machine, "fresh_record", forgets_the_fields)
    assert violated_clause("jrw", PROGRAM) == "well-formed heap"


def test_the_monitor_stops_at_the_very_step_late_in_a_run():
    padding = "skip; " * 1001
    text = f"class A {{ A f; }} class B {{ }} A a = new A(); {padding}\na.f = new B();\n{padding}"
    session = run("jrw", text, monitor=True)
    assert session.failure.message.endswith("`f` of A#1 is declared as `A` and holds B#2")
    assert (session.rule, session.span.line, session.value("a.f")) == ("SE-Fld", 2, "null")
