"""Terms as Z3's expressions. This module is imported only when a question cannot be answered without it."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import z3

from gvdebug.engine.values import parse_int, show_int
from gvdebug.languages.vl.verifier.terms import Sort, Term, subterms
from gvdebug.solver import VERSION, Answer, Prover

_OPERATORS: dict[str, Callable[..., z3.ExprRef]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    # SMT-LIB rounds so that the remainder is never negative, and the language rounds towards zero.
    "/": lambda a, b: z3.If(a >= 0, a / b, -(-a / b)),
    "%": lambda a, b: z3.If(a >= 0, a % b, -(-a % b)),
    "product": lambda a, b: z3.Function("product", a.sort(), a.sort(), a.sort())(a, b),
    "≤": operator.le,
    "=": operator.eq,
    "not": z3.Not,
    "and": z3.And,
    "ite": z3.If,
}


class Smt:
    """References are integers here, as they are among the constants: null is 0."""

    version = VERSION

    def __init__(self) -> None:
        self._prover = Prover()
        self._expressions: dict[Term, z3.ExprRef] = {}
        self._assertions: dict[Term, z3.BoolRef] = {}

    @contextmanager
    def assuming(self, facts: Iterable[Term]) -> Iterator[None]:
        with self._prover.assuming(*[self._assertion(fact) for fact in facts]):
            yield

    def satisfiable(self, assumptions: Sequence[Term] = ()) -> bool | None:
        answer = self._prover.ask(*[self._expression(each) for each in assumptions])
        return None if answer is Answer.UNKNOWN else answer is Answer.SATISFIABLE

    def why_unknown(self) -> str:
        return self._prover.why_unknown()

    def values(self, terms: Iterable[Term]) -> list[int]:
        """In the model of the last answer, with 1 for true."""
        model = self._prover.model()
        values = [model.eval(self._expression(term), model_completion=True) for term in terms]
        return [parse_int(each.as_string()) if z3.is_int_value(each) else int(z3.is_true(each)) for each in values]

    def _assertion(self, fact: Term) -> z3.BoolRef:
        """A fact with the range of each choice in it. Z3 would find that of a sum of n choices in 2ⁿ cases."""
        if fact not in self._assertions:
            parts = [self._expression(fact)]
            for term in subterms(fact):
                if term.op == "ite" and term.range:
                    parts += (self._expression(term) >= self._number(term.range[0]),)
                    parts += (self._expression(term) <= self._number(term.range[1]),)
            self._assertions[fact] = z3.And(parts) if len(parts) > 1 else parts[0]
        return self._assertions[fact]

    def _expression(self, root: Term) -> z3.ExprRef:
        done, pending = self._expressions, [root]
        while pending:
            term = pending[-1]
            if term in done:
                pending.pop()
            elif missing := [each for each in term.args if each not in done]:
                pending += missing
            else:
                done[term] = self._apply(term, [done[each] for each in term.args])
        return done[root]

    def _number(self, value: int) -> z3.ArithRef:
        return z3.IntVal(show_int(value), self._prover.context)

    def _apply(self, term: Term, args: list[z3.ExprRef]) -> z3.ExprRef:
        context = self._prover.context
        if term.op == "const":
            return z3.BoolVal(bool(term.value), context) if term.sort is Sort.BOOL else self._number(term.value)
        if term.op == "symbol":
            return (z3.Bool if term.sort is Sort.BOOL else z3.Int)(f"s{len(self._expressions)}", context)
        return args[0] + self._number(term.value) if term.op == "shift" else _OPERATORS[term.op](*args)
