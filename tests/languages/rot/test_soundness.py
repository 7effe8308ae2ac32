"""The paper's main theorem, tried on generated programs."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given

from gvdebug.languages.rot import machine, syntax
from gvdebug.languages.rot.state import NO_VARIABLES
from tests.helpers import monitored, rules_fired, run, start, violated_clause
from tests.languages.rot.generate import Writer, programs


def ending(session):
    return session.failure and session.failure.stuck.premise


@given(programs)
def test_a_typed_program_keeps_the_invariant_and_is_stuck_only_at_nil_or_a_false_relation(text):
    session = monitored("rot", text)
    session.program.check_invariant(session.state, None)
    assert ending(session) in (None, "relation") or (ending(session), session.value("r")) == ("non-nil", "nil")


@given(programs)
def test_the_first_relation_that_a_run_breaks_was_not_proved(text):
    session = monitored("rot", text)
    if ending(session) == "relation":
        assert session.span in [error.span for error in session.program.verdict.diagnostics]


def test_the_generator_reaches_every_rule_and_every_ending():
    rules, endings = Counter(), Counter()
    for seed in range(40):
        session = start("rot", Writer(Random(seed)).program(), max_steps=400)
        rules.update(rules_fired(session))
        endings[ending(session)] += 1
    assert set(rules) == set(machine.STEP_RULES)
    assert min(rules.values()) >= 10
    assert set(endings) == {None, "non-nil", "relation"}


LAMP = """
type Lamp <: Object
field lit: Lamp -> Boolean
method look: Lamp -> Boolean
main do
  [Lamp: lit = false, look = lit];
  with lamp: Lamp do
  look;
  with seen: Boolean do
  lamp.lit := seen;
  [Object:]
"""


def stores_the_receiver(before, after):
    return after._replace(σ=after.σ.set(1, {**after.σ[1], "lit": before.r}))


@pytest.mark.parametrize(
    ("command", "fault", "clause"),
    [
        (syntax.FieldUpdate, stores_the_receiver, "M2"),
        (syntax.FieldUpdate, lambda before, after: after._replace(σ=after.σ.set(1, {"lit": True})), "C0"),
        (syntax.ObjectConstruction, lambda before, after: after._replace(μ=before.μ), "M0"),
        (syntax.ObjectConstruction, lambda before, after: after._replace(μ=after.μ.set(1, before.control)), "C1"),
        (syntax.Binding, lambda before, after: after._replace(S=NO_VARIABLES), "S0"),
        (syntax.Binding, lambda before, after: after._replace(S=after.S.set("lamp", True)), "S1"),
        (syntax.LocalVariable, lambda before, after: after._replace(r=before.r), "(4)"),
        (syntax.FieldSelection, lambda before, after: after._replace(r=before.r), "(9)"),
    ],
)
def test_the_invariant_catches_a_broken_rule(monkeypatch, command, fault, clause):
    assert run("rot", LAMP).status == "finished"
    rule = machine.RULES[command]
    monkeypatch.setitem(machine.RULES, command, lambda a, state, observer: fault(state, rule(a, state, observer)))
    assert violated_clause("rot", LAMP) == clause
