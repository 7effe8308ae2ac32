"""The paper's main theorem, tried on generated programs."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given

from gvdebug.calculus import Stuck, Violation
from gvdebug.languages.rot import machine, syntax
from gvdebug.languages.rot.state import NO_VARIABLES
from tests.helpers import run, start
from tests.languages.rot.generate import Writer, programs

STEPS = 400


def monitored(program):
    """The rules that fired, and the state and the failure at which the run stopped."""
    previous, state, rules = None, program.start, []
    for _ in range(STEPS):
        program.check_invariant(state, previous)
        if program.span(state) is None:
            break
        try:
            previous, state = state, program.step(state)
        except Stuck as stuck:
            assert program.is_check(state)
            return rules, state, stuck
        rules.append(program.rule(previous))
    program.check_invariant(state, None)
    return rules, state, None


@given(programs)
def test_a_typed_program_keeps_the_invariant_and_is_stuck_only_at_nil_or_a_false_relation(text):
    _, state, stuck = monitored(start("rot", text).program)
    assert stuck is None or stuck.premise == "relation" or (stuck.premise, state.r) == ("non-nil", None)


@given(programs)
def test_the_first_relation_that_a_run_breaks_was_not_proved(text):
    program = start("rot", text).program
    _, state, stuck = monitored(program)
    if stuck and stuck.premise == "relation":
        assert program.span(state) in [error.span for error in program.verdict.diagnostics]


def test_the_generator_reaches_every_rule_and_every_ending():
    rules, endings = Counter(), Counter()
    for seed in range(40):
        fired, _, stuck = monitored(start("rot", Writer(Random(seed)).program()).program)
        rules.update(fired)
        endings[stuck and stuck.premise] += 1
    assert len(rules) == 10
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
    with pytest.raises(Violation) as caught:
        monitored(start("rot", LAMP).program)
    assert caught.value.clause == clause
