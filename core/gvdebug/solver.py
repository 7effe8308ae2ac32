"""Z3, for the languages that prove things. Import this only from code that `check` alone reaches."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum

import z3

TIMEOUT_SECONDS = 5
_HARD_THEORIES = {"arithmetic": "non-linear arithmetic", "quantifier": "the quantifiers"}


class Answer(Enum):
    SATISFIABLE = "satisfiable"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


class Prover:
    """A solver in a context of its own, since Z3's contexts must not be shared between threads."""

    def __init__(self, seconds: float = TIMEOUT_SECONDS) -> None:
        self.context = z3.Context()
        # The cycle collector may free a term on another thread while this one is solving.
        z3.Z3_enable_concurrent_dec_ref(self.context.ref())
        self.solver = z3.SimpleSolver(ctx=self.context)
        # Z3 would otherwise take Ctrl-C for itself and answer `unknown`.
        self.solver.set(timeout=int(seconds * 1000), ctrl_c=False)

    def add(self, *facts: z3.BoolRef) -> None:
        self.solver.add(*facts)

    @contextmanager
    def assuming(self, *facts: z3.BoolRef) -> Iterator[None]:
        self.solver.push()
        try:
            self.add(*facts)
            yield
        finally:
            self.solver.pop()

    def ask(self, *assumptions: z3.BoolRef) -> Answer:
        """Whether the facts can all hold. Running out of time is `UNKNOWN`, which proves nothing."""
        answer = self.solver.check(*assumptions)
        return (
            Answer.SATISFIABLE if answer == z3.sat else Answer.UNSATISFIABLE if answer == z3.unsat else Answer.UNKNOWN
        )

    def model(self) -> z3.ModelRef:
        """The model behind the last answer, which was `SATISFIABLE`."""
        return self.solver.model()

    def unsat_core(self) -> list[z3.BoolRef]:
        """Those of its assumptions that the last answer, which was `UNSATISFIABLE`, rests on."""
        return list(self.solver.unsat_core())

    def why_unknown(self) -> str:
        reason = str(self.solver.reason_unknown())
        if reason in ("timeout", "canceled"):
            return "the solver ran out of time"
        theory = next((name for word, name in _HARD_THEORIES.items() if word in reason), None)
        return f"the solver gave up on {theory}" if theory else f"the solver gave up: {reason}"
