"""Symbolic values. Equal terms are one object, and each constructor simplifies, so most goals need no solver.

An integer term is kept as a base plus a constant. `a > b`, `a ≥ b` and `a < b` all become `≤` or its negation,
with the operands in a fixed order, so a comparison and its opposite share one atom.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import count
from weakref import WeakValueDictionary

from gvdebug.languages.vl import syntax as s
from gvdebug.limits import MAX_INT_DIGITS

# Repeated squaring doubles the size of a constant or the degree of a polynomial at each step. Past these bounds a
# product is an uninterpreted function of its factors.
_MAX_BITS = MAX_INT_DIGITS * 4
_MAX_DEGREE = 12
# Z3 fares worse still with divisions by unknowns that are nested, so each counts for this many degrees.
_DIVISION_DEGREE = 3


class Sort(Enum):
    INT = "int"
    BOOL = "bool"
    REF = "reference"


class Term:
    """`op` applied to `args`.

    The operators are `const`, `symbol`, `shift` (its argument plus `value`), `+ - * / %`, `≤`, `=`, `not`, `and`
    and `ite`, and the uninterpreted `product`, `quotient` and `remainder`.
    A constant reference is the number of an object, and 0 is null.
    """

    __slots__ = ("__weakref__", "args", "degree", "linear", "name", "op", "range", "serial", "sort", "value")

    def __init__(self, op: str, sort: Sort, args: tuple[Term, ...] = (), value: int = 0, name: str = "") -> None:
        self.op = op
        self.sort = sort
        self.args = args
        self.value = value
        self.name = name
        self.serial = next_serial()
        """The order of creation. Whatever is shown or sent to the solver is sorted by it."""
        self.degree: int = _degree(op, args)
        self.linear: bool = all(each.linear for each in args) and not _multiplies_unknowns(op, args)
        self.range: tuple[int, int] | None = _range(op, args, value) if sort is Sort.INT else None
        """Its least and greatest value, if its form alone bounds it."""


next_serial = count().__next__
_made: WeakValueDictionary[tuple[str, Sort, tuple[Term, ...], int], Term] = WeakValueDictionary()


def _degree(op: str, args: tuple[Term, ...]) -> int:
    if op == "*":
        return args[0].degree + args[1].degree
    if op in ("/", "%") and args[1].op != "const":
        return max(args[0].degree, args[1].degree) + _DIVISION_DEGREE
    return max([each.degree for each in args]) if args and op != "product" else int(op != "const")


def _multiplies_unknowns(op: str, args: tuple[Term, ...]) -> bool:
    return op in ("*", "/", "%") and args[1].op != "const" and not (op == "*" and args[0].op == "const")


def _range(op: str, args: tuple[Term, ...], value: int) -> tuple[int, int] | None:
    if op == "const":
        return value, value
    if op == "shift" and (a := args[0].range):
        return a[0] + value, a[1] + value
    if op in ("+", "-", "*", "ite") and (a := args[-2].range) and (b := args[-1].range):
        if op == "*":
            return min(corners := [x * y for x in a for y in b]), max(corners)
        if op == "ite":
            return min(a[0], b[0]), max(a[1], b[1])
        return (a[0] + b[0], a[1] + b[1]) if op == "+" else (a[0] - b[1], a[1] - b[0])
    return None


def _make(op: str, sort: Sort, args: tuple[Term, ...] = (), value: int = 0) -> Term:
    key = op, sort, args, value
    term = _made.get(key)
    if term is None:
        term = _made[key] = Term(op, sort, args, value)
    return term


def number(value: int) -> Term:
    return _make("const", Sort.INT, (), value)


ZERO = number(0)
TRUE, FALSE = _make("const", Sort.BOOL, (), 1), _make("const", Sort.BOOL, (), 0)
NULL = _make("const", Sort.REF, (), 0)


def constant(value: s.Value) -> Term:
    if value is None:
        return NULL
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return number(value) if isinstance(value, int) else _make("const", Sort.REF, (), value.number)


def of_sort(sort: Sort, value: int) -> Term:
    return _make("const", sort, (), value)


def sort_of(type_: str) -> Sort:
    return Sort.INT if type_ == s.INT else Sort.BOOL if type_ == s.BOOL else Sort.REF


def fresh(sort: Sort, name: str = "") -> Term:
    return Term("symbol", sort, name=name)


def by_age(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda each: each.serial)


def subterms(root: Term, seen: set[Term] | None = None) -> Iterator[Term]:
    """Each term within `root` once, but for those in `seen`, which it extends."""
    seen = set() if seen is None else seen
    pending = [root]
    while pending:
        term = pending.pop()
        if term not in seen:
            seen.add(term)
            pending += term.args
            yield term


def symbols(root: Term, seen: set[Term] | None = None) -> list[Term]:
    return [term for term in subterms(root, seen) if term.op == "symbol"]


# Integers


def offset(term: Term) -> tuple[Term, int]:
    """The base and the constant that an integer term is the sum of."""
    if term.op == "shift":
        return term.args[0], term.value
    return (ZERO, term.value) if term.op == "const" else (term, 0)


def shift(term: Term, by: int) -> Term:
    base, k = offset(term)
    if base is ZERO:
        return number(k + by)
    return _make("shift", Sort.INT, (base,), k + by) if k + by else base


def plus(a: Term, b: Term) -> Term:
    (x, j), (y, k) = offset(a), offset(b)
    return shift(y if x is ZERO else x if y is ZERO else _make("+", Sort.INT, (x, y)), j + k)


def minus(a: Term, b: Term) -> Term:
    (x, j), (y, k) = offset(a), offset(b)
    return shift(ZERO if x is y else x if y is ZERO else _make("-", Sort.INT, (x, y)), j - k)


def times(a: Term, b: Term) -> Term:
    if a.degree + b.degree > _MAX_DEGREE or a.value.bit_length() + b.value.bit_length() > _MAX_BITS:
        return _make("product", Sort.INT, tuple(by_age((a, b))))
    if a.op == b.op == "const":
        return number(a.value * b.value)
    if a.op == "const" and a.value in (0, 1):
        return b if a.value else ZERO
    return ZERO if b is ZERO else _make("*", Sort.INT, (a, b))


def quotient(a: Term, b: Term) -> Term:
    """Rounded towards zero."""
    if a.op == b.op == "const" and b.value:
        size = abs(a.value) // abs(b.value)
        return number(size if (a.value < 0) == (b.value < 0) else -size)
    return _make("quotient" if _too_deep(a, b) else "/", Sort.INT, (a, b))


def remainder(a: Term, b: Term) -> Term:
    if a.op == b.op == "const" and b.value:
        return number(a.value - quotient(a, b).value * b.value)
    return _make("remainder" if _too_deep(a, b) else "%", Sort.INT, (a, b))


def _too_deep(a: Term, b: Term) -> bool:
    return b.op != "const" and max(a.degree, b.degree) + _DIVISION_DEGREE > _MAX_DEGREE


# Propositions


def _in_order(a: Term, b: Term) -> bool:
    return b.op == "const" or (a.op != "const" and a.serial < b.serial)


def at_most(a: Term, b: Term) -> Term:
    (x, j), (y, k) = offset(a), offset(b)
    if x is y:
        return constant(j <= k)
    if _in_order(x, y):
        return _make("≤", Sort.BOOL, (x, shift(y, k - j)))
    return negation(_make("≤", Sort.BOOL, (y, shift(x, j - k - 1))))


def less(a: Term, b: Term) -> Term:
    return negation(at_most(b, a))


def equal(a: Term, b: Term) -> Term:
    if a is b or a.op == b.op == "const":
        return constant(a is b)
    if a.sort is Sort.INT:
        (x, j), (y, k) = offset(a), offset(b)
        if x is y:
            return FALSE
        return _make("=", Sort.BOOL, (x, shift(y, k - j)) if _in_order(x, y) else (y, shift(x, j - k)))
    if not _in_order(a, b):
        a, b = b, a
    return a if b is TRUE else negation(a) if b is FALSE else _make("=", Sort.BOOL, (a, b))


def different(a: Term, b: Term) -> Term:
    return negation(equal(a, b))


def negation(a: Term) -> Term:
    if a.op == "const":
        return constant(not a.value)
    return a.args[0] if a.op == "not" else _make("not", Sort.BOOL, (a,))


def conjunction(*terms: Term) -> Term:
    parts = tuple(dict.fromkeys([each for each in terms if each is not TRUE]))
    if FALSE in parts:
        return FALSE
    return _make("and", Sort.BOOL, parts) if len(parts) > 1 else parts[0] if parts else TRUE


def implication(a: Term, b: Term) -> Term:
    return negation(conjunction(a, negation(b)))


def disjunction(a: Term, b: Term) -> Term:
    return implication(negation(a), b)


def choice(test: Term, a: Term, b: Term) -> Term:
    """`a` if the test holds, otherwise `b`."""
    if a is b or test.op == "const":
        return a if test.value else b
    if a.sort is Sort.BOOL:
        return conjunction(implication(test, a), disjunction(test, b))
    if test.op == "not":
        return choice(test.args[0], b, a)
    return (a.sort is Sort.INT and _as_sum(test, a, b)) or _make("ite", a.sort, (test, a, b))


def _as_sum(test: Term, a: Term, b: Term) -> Term | None:
    """A run of conditional increments as a sum of choices between one amount and 0.

    Two variables that move together then share those choices, and the solver relates them without trying cases.
    """
    if a.op == b.op == "const":
        return shift(times(number(a.value - b.value), _make("ite", Sort.INT, (test, number(1), ZERO))), b.value)
    if a is ZERO:
        return minus(b, choice(test, b, ZERO))
    if b is ZERO and a.op == "-" and a.args[0] is ZERO:
        return minus(ZERO, choice(test, a.args[1], ZERO))
    rests = _summands(b)
    for shared, rest in _summands(a).items():
        if shared in rests:
            return plus(shared, choice(test, rest, rests[shared]))
    return None


def _summands(term: Term) -> dict[Term, Term]:
    """The first few ways to write a term as a leading summand and a rest."""
    base, k = offset(term)
    ways: dict[Term, Term] = {}
    rest = number(k)
    while base is not ZERO and len(ways) < 8:
        ways[base] = rest
        if base.op not in ("+", "-"):
            break
        rest = plus(rest, base.args[1]) if base.op == "+" else minus(rest, base.args[1])
        base = base.args[0]
    return ways


def literal(term: Term) -> tuple[Term, bool]:
    """The proposition under a negation, and whether it is affirmed."""
    return (term.args[0], False) if term.op == "not" else (term, True)


def compares_references(atom: Term) -> bool:
    return atom.op == "=" and atom.args[0].sort is Sort.REF


# Substitution

_CONSTRUCTORS: dict[str, Callable[..., Term]] = {
    "+": plus,
    "-": minus,
    "*": times,
    "/": quotient,
    "%": remainder,
    "quotient": quotient,
    "remainder": remainder,
    "product": times,
    "≤": at_most,
    "=": equal,
    "not": negation,
    "and": conjunction,
    "ite": choice,
}


def substituted(roots: Sequence[Term], value: Callable[[Term], Term | None]) -> list[Term]:
    """The terms with each symbol that has a value replaced by it, and simplified."""
    seen: set[Term] = set()
    done: dict[Term, Term] = {}
    for term in by_age([each for root in roots for each in subterms(root, seen)]):
        args = tuple([done[each] for each in term.args])
        if args == term.args:
            done[term] = (term.op == "symbol" and value(term)) or term
        else:
            done[term] = shift(args[0], term.value) if term.op == "shift" else _CONSTRUCTORS[term.op](*args)
    return [done[root] for root in roots]
