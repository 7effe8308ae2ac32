"""The theorems, on generated programs: the invariant, soundness and the gradual guarantee."""

from typing import NamedTuple

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from gvdebug.calculus import Stuck, Violation
from gvdebug.languages.vl.verifier import explorer, hoare, permissions, reading
from tests.helpers import check, start
from tests.languages.vl.generate import accepted, programs, text_of, weakened

# An example is a whole program, verified several times over.
fewer = settings(max_examples=settings().max_examples // 4)


class Ending(NamedTuple):
    failed_at: int | None
    steps: int
    heap: dict
    variables: dict


def monitored(program, monitor=True):
    """Run to the end, with the invariant checked on every state."""
    state, previous = program.start, None
    while True:
        if monitor:
            program.check_invariant(state, previous)
        try:
            following = program.step(state)
        except Stuck as stuck:
            assert not (monitor and program.verdict.accepted) or program.is_check(state)
            return Ending((stuck.span or program.span(state)).line, state.steps, {}, {})
        if following is None:
            return Ending(None, state.steps, dict(state.heap), dict(state.rho))
        state, previous = following, state


def load(lines):
    return start("vl", text_of(lines)).program


def fails_only_at_a_listed_check(lines):
    program = load(accepted(lines))
    return monitored(program, monitor=False).failed_at in {
        None,
        *(goal.span.line for goal in program.verdict.runtime_checks),
    }


@fewer
@given(programs())
def test_the_invariant_holds_whatever_the_verifier_says(lines):
    assert monitored(load(lines)).steps > 0


@fewer
@given(programs(gradual=True))
def test_an_accepted_program_keeps_its_formula_and_fails_only_at_a_listed_check(lines):
    program = load(accepted(lines))
    assert monitored(program).failed_at in {None, *(goal.span.line for goal in program.verdict.runtime_checks)}


@fewer
@given(programs(gradual=False))
def test_without_a_question_mark_nothing_is_left_to_run_time_and_nothing_fails(lines):
    program = load(accepted(lines))
    assert program.verdict.runtime_checks == ()
    assert monitored(program).failed_at is None


@fewer
@given(programs(), st.data())
def test_the_gradual_guarantee(lines, data):
    lines = accepted(lines)
    ending = monitored(load(lines), monitor=False)
    for _ in range(2):
        lines = data.draw(weakened(lines))
        program = load(lines)
        assert program.verdict.accepted
        assert ending.failed_at or monitored(program, monitor=False) == ending


@fewer
@given(programs(branching=45))
def test_merging_paths_changes_no_goal(lines):
    text, goals = text_of(accepted(lines)), []
    for kept_apart in (0, explorer.MAX_PATHS):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(explorer, "KEPT_APART", kept_apart)
            patch.setattr(reading, "KEPT_APART", kept_apart)
            verdict = check("vl", text)
        assert verdict.accepted
        goals.append({(goal.span.line, goal.text) for goal in verdict.runtime_checks})
    assert goals[0] == goals[1]


def example_of(condition):
    search = settings(max_examples=500, derandomize=True, phases=[Phase.generate])
    return find(programs(gradual=True), condition, settings=search)


@pytest.mark.parametrize("finishes", [True, False])
def test_the_generator_gives_programs_with_checks_that_pass_and_checks_that_fail(finishes):
    def wanted(lines):
        program = load(accepted(lines))
        ending = monitored(program, monitor=False)
        return program.verdict.runtime_checks and ending.steps > 20 and (ending.failed_at is None) == finishes

    assert example_of(wanted)


def test_keeping_the_frame_across_an_imprecise_call_is_caught():
    def keep_the_frame(explorer, path, formula):
        permissions.give_up(explorer, path)
        path.imprecise |= formula.imprecise

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hoare, "hand_over", keep_the_frame)
        witness = example_of(lambda lines: not fails_only_at_a_listed_check(lines))
        with pytest.raises(Violation, match="φ holds"):
            monitored(load(accepted(witness)))
    assert fails_only_at_a_listed_check(witness)
