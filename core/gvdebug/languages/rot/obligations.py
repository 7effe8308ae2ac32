"""The premise ⊢fol R ⇒ R' of Subsumption: a unit's computed relation implies the one that is declared for it."""

import z3

from gvdebug.languages.rot.axiomatic import Relations, not_nil
from gvdebug.languages.rot.countermodels import CounterModel
from gvdebug.languages.rot.environment import Environment
from gvdebug.languages.rot.logic import Logic
from gvdebug.languages.rot.notation import relation_text
from gvdebug.languages.rot.relations import (
    ALLOC,
    R_BEFORE,
    S_BEFORE,
    Equal,
    Junction,
    Literal,
    Relation,
    Select,
    Variable,
)
from gvdebug.languages.rot.statics import Unit
from gvdebug.languages.rot.syntax import Command
from gvdebug.languages.rot.verification import Outcome
from gvdebug.solver import Answer, Prover

_NOT_NIL = not_nil(R_BEFORE)
_ALLOCATED = Equal(Select(S_BEFORE, R_BEFORE, Literal(ALLOC)), Literal(True))
_ABOUT_SELF: tuple[Relation, ...] = (_NOT_NIL, _ALLOCATED, Junction(True, (_NOT_NIL, _ALLOCATED)))
"""What is true at every invocation, and yet not known to the logic."""


class Obligations:
    def __init__(self, E: Environment) -> None:
        self._E = E
        self._prover = Prover()
        self._logic = Logic(self._prover.context, E.fields)
        self._prover.add(*self._logic.axioms())

    def discharge(self, unit: Unit, is_method: bool) -> Outcome:
        rules = Relations(self._E)
        R, declared = rules.of(unit.body), unit.R.relation
        computed, wanted = self._logic.formulas([R, declared], set(rules.intermediate))
        with self._prover.assuming(computed, z3.Not(wanted)):
            answer = self._prover.ask()
            if answer is Answer.UNSATISFIABLE:
                return Outcome("proved")
            if answer is Answer.UNKNOWN:
                return Outcome("unknown", self._prover.why_unknown())
            return self._refutation(R, declared, rules.receivers, is_method)

    def _refutation(
        self, R: Relation, declared: Relation, receivers: list[tuple[Variable, Command]], is_method: bool
    ) -> Outcome:
        """After `nil` is dereferenced anything goes, so a model in which that never happens is preferred."""
        model = self._prover.model()
        help = self._about_self() if is_method else ""
        guards = self._logic.formulas([not_nil(r) for r, _ in receivers])
        answer = self._prover.ask(*guards)
        if answer is Answer.SATISFIABLE:
            model = self._prover.model()
        counter_model = CounterModel(self._logic, model, R, declared)
        if answer is Answer.UNSATISFIABLE and not help:
            needed = {guard.get_id() for guard in self._prover.solver.unsat_core()}
            for guard, (_, a) in zip(guards, receivers, strict=True):
                if guard.get_id() in needed and not counter_model.satisfies(guard):
                    place = f"line {a.span.line}, column {a.span.column}"
                    help = f"the register may be nil at {place}, and then nothing is promised"
                    break
        return Outcome("refuted", str(counter_model), counter_model.conjunct, help)

    def _about_self(self) -> str:
        """An antecedent under which the obligation would be proved."""
        for antecedent in _ABOUT_SELF:
            if self._prover.ask(*self._logic.formulas([antecedent])) is Answer.UNSATISFIABLE:
                guard = relation_text(antecedent)
                return f"the logic assumes nothing about self, so start the relation with `{guard} ==>`"
        return ""
