"""Terms as Z3's expressions. This module is imported only when a question cannot be answered without it."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import z3

from gvdebug.engine.values import parse_int, show_int
from gvdebug.languages.vl.verifier.terms import Sort, Term, of_sort, subterms, symbols
from gvdebug.solver import TIMEOUT_SECONDS, Answer, Prover

# Roughly. Z3 does not count all its work, so the clock still stops a question that is this many times as slow.
_WORK_A_SECOND = 2_000_000
_SLOWEST = 10


def _uninterpreted(name: str, a: z3.ArithRef, b: z3.ArithRef) -> z3.ArithRef:
    return z3.Function(name, a.sort(), a.sort(), a.sort())(a, b)


def _quotient(a: z3.ArithRef, b: z3.ArithRef) -> z3.ArithRef:
    """Some function that, like `/`, lies between 0 and a when a is not negative and b is positive."""
    q = _uninterpreted("quotient", a, b)
    return z3.If(z3.And(a >= 0, b > 0, z3.Or(q < 0, q > a)), 0, q)


def _remainder(a: z3.ArithRef, b: z3.ArithRef) -> z3.ArithRef:
    """Some function that, like `%`, has the sign of a and is smaller than b."""
    r = _uninterpreted("remainder", a, b)
    return z3.If(z3.And(z3.If(a >= 0, r >= 0, r <= 0), z3.Abs(r) < z3.Abs(b)), r, 0)


_OPERATORS: dict[str, Callable[..., z3.ExprRef]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    # SMT-LIB rounds so that the remainder is never negative, and the language rounds towards zero.
    "/": lambda a, b: z3.If(a >= 0, a / b, -(-a / b)),
    "%": lambda a, b: z3.If(a >= 0, a % b, -(-a % b)),
    "product": lambda a, b: _uninterpreted("product", a, b),
    "quotient": _quotient,
    "remainder": _remainder,
    "≤": operator.le,
    "=": operator.eq,
    "not": z3.Not,
    "ite": z3.If,
}


class Smt:
    """References are integers here, as they are among the constants: null is 0."""

    def __init__(self) -> None:
        self.why_unknown = ""
        """Of the last answer."""
        self._prover = Prover()
        self._expressions: dict[Term, z3.ExprRef] = {}
        self._assertions: dict[Term, z3.BoolRef] = {}
        self._ranges: dict[Term, z3.BoolRef] = {}
        self._patience: float = 1

    @contextmanager
    def assuming(self, facts: Iterable[Term]) -> Iterator[None]:
        with self._prover.assuming(self._all([self._assertion(fact) for fact in facts])):
            yield

    def satisfiable(self, assumptions: Sequence[Term] = (), *, patience: float = 1) -> bool | None:
        """`patience` is the part of the solver's time that this question may take.

        A part is counted in Z3's units of work, so that the answer does not depend on how busy the machine is.
        """
        if self._patience != patience:
            self._patience = patience
            seconds = TIMEOUT_SECONDS * min(1, _SLOWEST * patience)
            work = TIMEOUT_SECONDS * patience * _WORK_A_SECOND if patience < 1 else 0
            self._prover.solver.set(timeout=int(seconds * 1000), rlimit=int(work))
        answer = self._prover.ask(*[self._expression(each) for each in assumptions])
        self.why_unknown = self._prover.why_unknown() if answer is Answer.UNKNOWN else ""
        return None if answer is Answer.UNKNOWN else answer is Answer.SATISFIABLE

    def values(self, terms: Iterable[Term]) -> list[int]:
        """In the model of the last answer, with 1 for true."""
        model = self._prover.model()
        values = [model.eval(self._expression(term), model_completion=True) for term in terms]
        return [parse_int(each.as_string()) if z3.is_int_value(each) else int(z3.is_true(each)) for each in values]

    def constants(self, facts: Iterable[Term]) -> dict[Term, Term]:
        """The value of each symbol of the facts, in the model of the last answer."""
        seen: set[Term] = set()
        found = [symbol for fact in facts for symbol in symbols(fact, seen)]
        return {symbol: of_sort(symbol.sort, n) for symbol, n in zip(found, self.values(found), strict=True)}

    def _assertion(self, fact: Term) -> z3.BoolRef:
        """A fact with the range of each choice in it. Z3 would find that of a sum of n choices in 2ⁿ cases."""
        if fact not in self._assertions:
            ranges = [self._range(term) for term in subterms(fact) if term.op == "ite" and term.range]
            self._assertions[fact] = self._all([self._expression(fact), *ranges])
        return self._assertions[fact]

    def _range(self, choice: Term) -> z3.BoolRef:
        if choice not in self._ranges:
            assert choice.range
            value, (low, high) = self._expression(choice), choice.range
            self._ranges[choice] = self._all([value >= self._number(low), value <= self._number(high)])
        return self._ranges[choice]

    def _all(self, parts: Sequence[z3.BoolRef]) -> z3.BoolRef:
        """`z3.And`, without its checks of each argument, which take longer than most proofs."""
        context, asts = self._prover.context, (z3.Ast * len(parts))(*[each.ast for each in parts])
        return z3.BoolRef(z3.Z3_mk_and(context.ref(), len(parts), asts), context)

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
        if term.op == "and":
            return self._all(args)
        return args[0] + self._number(term.value) if term.op == "shift" else _OPERATORS[term.op](*args)
