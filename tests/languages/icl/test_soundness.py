"""Progress and preservation, agreement with the paper's term rewriting, and a monitor that notices broken rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from immutables import Map

from gvdebug import View, walk
from gvdebug.engine.registry import rule_cards
from gvdebug.engine.report import Report
from gvdebug.languages.icl import LANGUAGE, machine
from gvdebug.languages.icl.linking import STEP_RULES
from gvdebug.languages.icl.parser import parse
from gvdebug.languages.icl.store import bindings, cell
from tests.helpers import errors, run, sample, start, violated_clause
from tests.languages.icl.generate import program, programs
from tests.languages.icl.term_rewriting import ERROR, SKIP, Rewriter

SAMPLES = [path.read_text(encoding="utf-8") for path in sorted(LANGUAGE.samples.glob("*.icl"))]
CARDS = rule_cards(LANGUAGE)
LONGEST_RUN = 400


def steps(loaded):
    """The report of each step, through a failure to the end."""
    state = loaded.start
    for _ in range(LONGEST_RUN):
        if loaded.span(state) is None:
            return
        report = Report(loaded, state)
        yield report
        state = report.after


def flat(state):
    return {(n, x, π): v for n, level in state[4].items() for x, whole in level.items() for π, v in bindings(whole)}


def literal(state):
    def location(l):
        return "loc", l[0], str(l[1]), l[2]

    return {location(l): (tag, location(pv) if type(pv) is tuple else None) for l, (tag, pv) in flat(state).items()}


def rules_of(report):
    tree = report.program.derivation(report.before, report.derivation(), None)
    return [node.rule for _, node in walk([tree], unfold=True) if node.rule]


@given(programs())
def test_generated_programs_are_accepted(text):
    assert errors("icl", text) == []


@given(programs() | programs(restricted=False))
def test_progress_and_preservation(text):
    loaded = start("icl", text).program
    loaded.check_invariant(loaded.start, None)
    for report in steps(loaded):
        loaded.check_invariant(report.after, report.before)
        assert not report.stuck or loaded.is_check(report.before)


@given(programs() | programs(restricted=False) | st.sampled_from(SAMPLES))
def test_each_step_and_its_derivation_are_those_of_term_rewriting(text):
    loaded = start("icl", text).program
    paper = Rewriter(parse(loaded.source))
    for report in steps(loaded):
        assert rules_of(report) == paper.step()
        if report.after[4] is not report.before[4] or report.stuck:
            assert literal(report.after) == paper.Σ
        assert (loaded.span(report.after) is None) == (paper.term in (SKIP, ERROR))


@given(programs(restricted=False))
def test_every_change_of_the_store_is_reported(text):
    for report in steps(start("icl", text).program):
        if report.after[4] is not report.before[4]:
            before, written = flat(report.before), {write.cell for write in report.writes}
            changed = [
                l
                for l, v in flat(report.after).items()
                if l not in before or (v != before[l] and not isinstance(v[1], Map))
            ]
            assert {cell(l) for l in changed} <= written


def test_the_generator_reaches_every_rule_of_evaluation_and_each_has_a_card():
    texts = [program(seed, restricted=seed % 2 == 0) for seed in range(120)]
    fired = {rule for text in texts for report in steps(start("icl", text).program) for rule in rules_of(report)}
    needs_a_ref_local = {"EVAL_EXP_DEREF_REF_NULL"}
    assert fired == {rule for rule in CARDS if rule.startswith("EVAL")} - needs_a_ref_local
    assert set(STEP_RULES) == {rule for rule in fired | needs_a_ref_local if "_CONG" not in rule}


def test_the_generator_reaches_every_rule_of_typing_and_each_has_a_card():
    rows = [View(start("icl", program(seed))).static_derivation(program(seed).count("\n"))[-1] for seed in range(12)]
    used = {node.rule for _, node in walk(rows, unfold=True) if node.rule}
    assert used == {rule for rule in CARDS if rule.startswith("TYPE")}


def unchecked(tag):
    return lambda state, l1, pv2, observer: machine._assigned(state, l1, (tag, pv2), observer)


@pytest.mark.parametrize("heap", [0, 300])
def test_the_monitor_catches_a_ptr_that_is_not_checked(monkeypatch, heap):
    monkeypatch.setitem(machine._ASSIGN, ("ptr", "lptr"), unchecked("ptr"))
    text = f"struct C {{ ptr<C> p; }}; void main() {{ C c; {'c.p = new C();' * heap} c.p = &c; c.p = null }}"
    assert violated_clause("icl", text) == "ptr to heap"


def test_the_monitor_catches_an_lptr_that_is_not_checked(monkeypatch):
    monkeypatch.setitem(machine._ASSIGN, ("lptr", "lptr"), unchecked("lptr"))
    assert violated_clause("icl", sample("escaping-local.icl")) == "pointer lifetime"


def test_the_monitor_catches_an_assignment_that_copies_the_tag(monkeypatch):
    monkeypatch.setitem(machine._ASSIGN, ("lptr", "ptr"), unchecked("ptr"))
    assert violated_clause("icl", sample("stack-into-heap.icl")) == "tags"


def test_without_the_check_at_a_return_a_well_typed_program_dangles(monkeypatch):
    monkeypatch.setattr(machine, "eval_exp_body_ret_err", lambda *_: None)
    assert errors("icl", sample("dangling-ref.icl")) == []
    failure = run("icl", sample("dangling-ref.icl"), monitor=True).failure
    assert (failure.violation, failure.stuck.premise, failure.span.line) == (True, "pointer lifetime", 8)


def test_the_monitor_catches_an_expression_that_changes_its_type(monkeypatch):
    monkeypatch.setattr(machine, "eval_exp_fld", lambda state, observer: (state[0].next, *state[1:]))
    assert violated_clause("icl", "struct C { ptr<C> p; }; void main() { C c; c.p = null }") == "preservation"
