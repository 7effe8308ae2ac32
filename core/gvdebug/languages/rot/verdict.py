"""What `check` says of a well-typed program: the answer to each unit's proof obligation."""

from typing import Literal, NamedTuple

from gvdebug.calculus import Diagnostic, Goal, Verdict
from gvdebug.languages.rot.notation import show_relation
from gvdebug.languages.rot.relations import TRIVIAL, Relation
from gvdebug.languages.rot.statics import Typed
from gvdebug.languages.rot.syntax import Unit
from gvdebug.toolkit.diagnostics import error


class Outcome(NamedTuple):
    answer: Literal["proved", "refuted", "unknown"]
    reason: str = ""
    """The counter-model, or why the solver does not know."""
    conjunct: Relation | None = None
    """The part of the declared relation that is false in the counter-model."""
    help: str = ""


class RotVerdict(Verdict):
    def __init__(self, typed: Typed) -> None:
        self.outcomes = dict.fromkeys(typed.units, Outcome("proved"))
        if specified := [unit for unit in typed.units if unit.R is not TRIVIAL]:
            from gvdebug.languages.rot.obligations import Obligations

            obligations = Obligations(typed.E)
            for unit in specified:
                self.outcomes[unit] = obligations.discharge(unit, is_method=unit is not typed.units[0])
        super().__init__(
            [_error(unit, outcome) for unit, outcome in self.outcomes.items() if outcome.answer != "proved"],
            [
                Goal(unit.span, show_relation(unit.R.relation), proved=True)
                for unit, outcome in self.outcomes.items()
                if outcome.answer == "proved"
            ],
        )


def _error(unit: Unit, outcome: Outcome) -> Diagnostic:
    if outcome.conjunct is None:
        message = f"unknown: no derivation of the relation of `{unit.name}` was found, as {outcome.reason}"
    else:
        wanted = show_relation(outcome.conjunct)
        message = f"refuted: `{wanted}` does not follow from the body of `{unit.name}`; counter-model: {outcome.reason}"
    return error("Subsumption", unit.span, message, outcome.help)
