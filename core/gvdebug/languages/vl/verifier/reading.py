"""The walk over expressions and formulas that need(φ) and assume(φ) share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence

from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.explorer import KEPT_APART, Explorer
from gvdebug.languages.vl.verifier.facts import Branch, Fork
from gvdebug.languages.vl.verifier.heap import field_of
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import FALSE, NULL, TRUE, ZERO, Term

OPERATORS: dict[str, Callable[[Term, Term], Term]] = {
    "+": t.plus,
    "-": t.minus,
    "*": t.times,
    "/": t.quotient,
    "%": t.remainder,
    "=": t.equal,
    "!=": t.different,
    "<": t.less,
    "<=": t.at_most,
    ">": lambda a, b: t.less(b, a),
    ">=": lambda a, b: t.at_most(b, a),
    "&&": t.conjunction,
    "||": t.disjunction,
}


class Reader(ABC):
    """`bound` gives the variables of a contract or a predicate their terms. Without it they are the path's own."""

    def __init__(self, explorer: Explorer, bound: Mapping[str, Term] | None) -> None:
        self.explorer = explorer
        self.bound = bound

    @abstractmethod
    def holds(self, path: Path, term: Term, conjunct: s.Expr | s.HasType) -> None: ...

    @abstractmethod
    def divisor(self, path: Path, nonzero: Term, division: s.Binary) -> None: ...

    @abstractmethod
    def read(self, path: Path, r: Term, read: s.FieldRead) -> Term: ...

    @abstractmethod
    def acc(self, path: Path, acc: s.Acc) -> None: ...

    @abstractmethod
    def instance(self, path: Path, instance: s.Instance) -> object: ...

    @abstractmethod
    def unfolding(self, paths: list[Path], unfolding: s.Unfolding) -> list[Path]: ...

    def value(self, path: Path, e: s.Expr) -> Term:
        """Meets the goals of an expression from left to right. It may raise `Split`, so call it in an action."""
        match e:
            case s.Var():
                return (path.store if self.bound is None else self.bound)[e.name]
            case s.Literal():
                return t.constant(e.value)
            case s.FieldRead():
                return self.read(path, self.value(path, e.receiver), e)
            case s.Unary():
                operand = self.value(path, e.operand)
                return t.negation(operand) if e.op == "!" else t.minus(ZERO, operand)
        if e.op in ("&&", "||"):
            return self._short_circuit(path, e.op, _operands(e))
        left, right = self.value(path, e.left), self.value(path, e.right)
        if e.op in ("/", "%"):
            self.divisor(path, t.different(right, ZERO), e)
        return OPERATORS[e.op](left, right)

    def _short_circuit(self, path: Path, op: str, operands: list[s.Expr]) -> Term:
        """An operand that reads or divides is met only on the path on which those before it do not decide."""
        left = self.value(path, operands[0])
        for index, right in enumerate(operands[1:], 1):
            if not _has_goals(right):
                left = OPERATORS[op](left, self.value(path, right))
                continue
            if len(operands) - index > KEPT_APART and path.facts.truth(left) is None:
                rest = operands[index:]
                if all(self._plainly_held(path, each) for each in rest):
                    return self._merged(path, op, [left, *self.values(path, rest)])
            outcome = self.explorer.decide(path, left)
            left = self.value(path, right) if outcome == (op == "&&") else t.constant(outcome)
        return left

    def _plainly_held(self, path: Path, e: s.Expr) -> bool:
        """Whether its goals hold on the face of it, so that meeting them changes nothing."""
        match e:
            case s.Binary(op="/" | "%"):
                return isinstance(e.right, s.Literal) and e.right.value != 0 and self._plainly_held(path, e.left)
            case s.Binary():
                return self._plainly_held(path, e.left) and self._plainly_held(path, e.right)
            case s.Unary():
                return self._plainly_held(path, e.operand)
            case s.FieldRead():
                held = path.heap.values(field_of(e), True) or path.heap.values(field_of(e), False)
                return self._plainly_held(path, e.receiver) and self.value(path, e.receiver) in held
        return True

    def _merged(self, path: Path, op: str, terms: list[Term]) -> Term:
        """A long run of operands, as if the path had been split at each and merged again."""
        goes_on = terms if op == "&&" else [t.negation(each) for each in terms]
        inner: tuple[Fork, ...] = ()
        for test in reversed(goes_on[:-1]):
            inner = (Fork.of(test, Branch(inner), Branch()),)
        path.record(*inner)
        return t.conjunction(*goes_on) if op == "&&" else t.negation(t.conjunction(*goes_on))

    def values(self, path: Path, expressions: Sequence[s.Expr]) -> tuple[Term, ...]:
        return tuple([self.value(path, each) for each in expressions])

    def split(self, paths: list[Path], test: s.Expr) -> tuple[list[Path], list[Path]]:
        """The paths on which a test is true, and those on which it is false."""
        true: list[Path] = []
        false: list[Path] = []
        for path, term in self.explorer.run(paths, lambda path: self.value(path, test)):
            then, otherwise = self.explorer.split(path, term)
            true += then
            false += otherwise
        return true, false

    def conjuncts(self, paths: list[Path], conjuncts: Sequence[s.Conjunct]) -> list[Path]:
        for conjunct in conjuncts:
            before, since = len(paths), t.next_serial()
            if before:
                paths = self.explorer.join(self._conjunct(paths, conjunct), before, since)
        return paths

    def _conjunct(self, paths: list[Path], c: s.Conjunct) -> list[Path]:
        each = self.explorer.each
        match c:
            case s.Unknown() | s.Literal(value=True):
                return paths
            case s.Acc():
                return each(paths, lambda path: self.acc(path, c))
            case s.Instance():
                return each(paths, lambda path: self.instance(path, c))
            case s.HasType():
                return each(paths, lambda path: self.holds(path, self._has_type(path, c), c))
            case s.Cond():
                then, otherwise = self.split(paths, c.test)
                return self.conjuncts(then, c.then) + self.conjuncts(otherwise, c.otherwise)
            case s.Unfolding():
                return self.unfolding(paths, c)
        return each(paths, lambda path: self.holds(path, self.value(path, c), c))

    def _has_type(self, path: Path, claim: s.HasType) -> Term:
        """Only null has two class types."""
        if claim.var.type == claim.type:
            return TRUE
        classes = s.is_class(claim.var.type) and s.is_class(claim.type)
        return t.equal(self.value(path, claim.var), NULL) if classes else FALSE


def _operands(e: s.Binary) -> list[s.Expr]:
    """Those of `a && b && c`, or of the same with `||`."""
    operands, left = [e.right], e.left
    while isinstance(left, s.Binary) and left.op == e.op:
        operands.append(left.right)
        left = left.left
    return [left, *reversed(operands)]


def _has_goals(e: s.Expr) -> bool:
    """Whether it reads or divides."""
    match e:
        case s.Binary():
            return e.op in ("/", "%") or _has_goals(e.left) or _has_goals(e.right)
        case s.Unary():
            return _has_goals(e.operand)
    return isinstance(e, s.FieldRead)
