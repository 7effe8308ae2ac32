"""The premise ⊢fol R ⇒ R' of Subsumption: a unit's computed relation implies the one that is declared for it.

Z3 proves well under quantifiers but seldom finds a model of them, even of a callee's frame condition. It does so at
once if there are only a few values. No axiom says how many there are, so such a model refutes the obligation too.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import NamedTuple

import z3

from gvdebug.languages.rot.axiomatic import Relations, not_nil
from gvdebug.languages.rot.countermodels import CounterModel, outer_universals
from gvdebug.languages.rot.declarations import Environment
from gvdebug.languages.rot.logic import Logic
from gvdebug.languages.rot.notation import show_relation
from gvdebug.languages.rot.relations import (
    ALLOC,
    R_BEFORE,
    S_BEFORE,
    Equal,
    Junction,
    Literal,
    Relation,
    Select,
    leaves,
)
from gvdebug.languages.rot.syntax import Unit
from gvdebug.languages.rot.verdict import Outcome
from gvdebug.solver import TIMEOUT_SECONDS, Answer, Prover

_NOT_NIL = not_nil(R_BEFORE)
_ALLOCATED = Equal(Select(S_BEFORE, R_BEFORE, Literal(ALLOC)), Literal(True))
_ABOUT_SELF: tuple[Relation, ...] = (_NOT_NIL, _ALLOCATED, Junction(True, (_NOT_NIL, _ALLOCATED)))
"""What is true at every invocation, and yet not known to the logic."""


class _Obligation(NamedTuple):
    rules: Relations
    computed: Relation
    declared: Relation


class _Attempt(NamedTuple):
    seconds: float
    values: int | None = None
    """How many values there are. If that is bounded, the attempt can refute but not prove."""


_QUICK, _FULL = _Attempt(0.3), _Attempt(TIMEOUT_SECONDS)
_UNDER_QUANTIFIERS = (_QUICK, _Attempt(1, values=6), _Attempt(1, values=12), _FULL)
# In constants and variables: some 60 commands. Where values are few, Z3 ignores its timeout on larger ones.
_LARGEST_BOUNDED = 1000


class Obligations:
    def __init__(self, E: Environment) -> None:
        self._E = E
        self._solver = cache(partial(_solver, E))

    def discharge(self, unit: Unit, is_method: bool) -> Outcome:
        rules = Relations(self._E)
        obligation = _Obligation(rules, rules.of(unit.body), unit.R.relation)
        for attempt in _attempts(obligation, unit.R.quantified or rules.quantified):
            with self._denying(obligation, attempt) as (prover, logic):
                answer = prover.ask()
                if answer is Answer.UNSATISFIABLE and attempt.values is None:
                    return Outcome("proved")
                if answer is Answer.SATISFIABLE:
                    refuted = _refutation(obligation, prover, logic)
                    break
                reason = prover.why_unknown()
        else:
            return Outcome("unknown", reason)
        return refuted._replace(help=(is_method and self._about_self(obligation)) or refuted.help)

    @contextmanager
    def _denying(self, obligation: _Obligation, attempt: _Attempt) -> Iterator[tuple[Prover, Logic]]:
        prover, logic = self._solver(attempt)
        [computed] = logic.formulas([obligation.computed], set(obligation.rules.intermediate))
        [declared] = logic.formulas([obligation.declared], outer_universals(obligation.declared))
        with prover.assuming(computed, z3.Not(declared)):
            yield prover, logic

    def _about_self(self, obligation: _Obligation) -> str:
        """An antecedent under which the obligation would be proved."""
        with self._denying(obligation, _QUICK) as (prover, logic):
            for antecedent in _ABOUT_SELF:
                if prover.ask(*logic.formulas([antecedent])) is Answer.UNSATISFIABLE:
                    guard = show_relation(antecedent)
                    return f"the logic assumes nothing about self, so start the relation with `{guard} ==>`"
        return ""


def _attempts(obligation: _Obligation, quantified: bool) -> Sequence[_Attempt]:
    relations = obligation.computed, obligation.declared
    if quantified and sum(1 for R in relations for _ in leaves(R)) <= _LARGEST_BOUNDED:
        return _UNDER_QUANTIFIERS
    return (_FULL,)


def _solver(E: Environment, attempt: _Attempt) -> tuple[Prover, Logic]:
    prover = Prover(attempt.seconds)
    logic = Logic(prover.context, E.fields, attempt.values)
    prover.add(*logic.axioms())
    return prover, logic


def _refutation(obligation: _Obligation, prover: Prover, logic: Logic) -> Outcome:
    """Prefers a model whose receivers are objects, or at least not `nil`, after which anything goes."""
    model, receivers, help = prover.model(), obligation.rules.receivers, ""
    guards = logic.formulas([not_nil(r) for r, _ in receivers])
    registers = [R_BEFORE, *(r for r, _ in receivers)]
    objects = [Equal(r, Literal(c), negated=True) for r in registers for c in (None, False, True)]
    if (answer := prover.ask(*logic.formulas([Junction(True, objects)]))) is not Answer.SATISFIABLE:
        answer = prover.ask(*guards)
    if answer is Answer.SATISFIABLE:
        model = prover.model()
    counter_model = CounterModel(logic, model, obligation.computed, obligation.declared)
    if answer is Answer.UNSATISFIABLE:
        needed = {guard.get_id() for guard in prover.unsat_core()}
        for guard, (_, a) in zip(guards, receivers, strict=True):
            if guard.get_id() in needed and not counter_model.satisfies(guard):
                place = f"line {a.span.line}, column {a.span.column}"
                help = f"the register may be nil at {place}, and then nothing is promised"
                break
    return Outcome("refuted", str(counter_model), counter_model.conjunct, help)
