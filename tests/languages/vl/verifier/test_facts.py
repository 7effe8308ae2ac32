"""The short cuts against the plain meaning: terms against Python, and facts against Z3 with every pair spelt out."""

import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from immutables import Map

from gvdebug.languages.vl.verifier import oracle
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.domains import bounds
from gvdebug.languages.vl.verifier.facts import Facts, Pairs
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.reading import OPERATORS
from gvdebug.languages.vl.verifier.smt import Smt

SMT, ORACLE = Smt(), Oracle()
INTEGERS = [t.fresh(t.Sort.INT) for _ in range(3)]
REFERENCES = [t.fresh(t.Sort.REF) for _ in range(4)]
MEANINGS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: int(a / b),
    "%": lambda a, b: a - int(a / b) * b,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
COMPARISONS = list(MEANINGS)[5:]
more = settings(max_examples=settings().max_examples * 2)


def satisfiable(facts):
    with SMT.assuming(facts):
        return SMT.satisfiable()


def number(random, values, depth):
    """A term, and its value when the symbols have these."""
    if not depth or random.random() < 0.2:
        k = random.randrange(-3, 4)
        return random.choice([(t.number(k), k), *zip(INTEGERS, values, strict=True)])
    (a, x), (b, y) = number(random, values, depth - 1), number(random, values, depth - 1)
    op = random.choice(["+", "+", "-", "*", "/", "%", "choice", "choice"])
    if op == "choice":
        test, outcome = comparison(random, values, 0)
        shared, z = number(random, values, 1)
        return t.choice(test, t.plus(shared, a), t.plus(shared, b)), z + (x if outcome else y)
    return (a, x) if op in "/%" and not y else (OPERATORS[op](a, b), MEANINGS[op](x, y))


def comparison(random, values, depth):
    (a, x), (b, y), op = number(random, values, depth), number(random, values, depth), random.choice(COMPARISONS)
    return OPERATORS[op](a, b), MEANINGS[op](x, y)


@more
@given(st.randoms(use_true_random=True))
def test_a_simplified_term_means_what_it_did(random):
    values = [random.randrange(-5, 6) for _ in INTEGERS]
    term, value = number(random, values, 3)
    state = [t.equal(symbol, t.number(each)) for symbol, each in zip(INTEGERS, values, strict=True)]
    assert satisfiable([*state, t.equal(term, t.number(value))])
    if not any(each.op in ("product", "quotient", "remainder") for each in t.subterms(term)):
        assert satisfiable([*state, t.different(term, t.number(value))]) is False
    assert not term.range or term.range[0] <= value <= term.range[1]


def test_a_division_too_deep_for_the_solver_keeps_its_sign_and_size():
    a, b, _ = INTEGERS
    known = [t.at_most(t.ZERO, a), t.less(t.ZERO, b)]
    rest, part = a, a
    for _ in range(6):
        rest, part = t.remainder(t.shift(rest, 1), b), t.quotient(part, b)
    assert (rest.op, part.op) == ("remainder", "quotient")
    for contrary in (t.at_most(b, rest), t.less(rest, t.ZERO), t.less(part, t.ZERO)):
        assert satisfiable([*known, contrary]) is False


def claim(random, integers, depth=1):
    if depth and random.random() < 0.2:
        return OPERATORS[random.choice(["&&", "||"])](claim(random, integers, 0), claim(random, integers, 0))
    if random.random() < 0.35:
        return random.choice([t.equal, t.different])(*random.sample([*REFERENCES, t.NULL], 2))
    other = t.shift(random.choice([t.ZERO, t.ZERO, random.choice(integers)]), random.randrange(3))
    return OPERATORS[random.choice(COMPARISONS)](random.choice(integers), other)


@more
@given(st.randoms(use_true_random=True))
def test_a_term_lies_within_its_bounds_and_has_its_value_after_substitution(random):
    values = [random.randrange(-2, 6) for _ in INTEGERS]
    term, value = number(random, values, 3)
    facts = Facts()
    for symbol, each in zip(INTEGERS, values, strict=True):
        facts = facts.adding(t.at_most(t.number(each - random.randrange(2)), symbol))
        facts = facts.adding(t.at_most(symbol, t.number(each + random.randrange(3))))
    assert not bounds(term, facts.domain).within(value, value).empty
    assert t.substituted([term], dict(zip(INTEGERS, map(t.number, values), strict=True)).get) == [t.number(value)]


@pytest.mark.parametrize("near", [1, 24])
@given(st.randoms(use_true_random=True))
def test_the_oracle_agrees_with_the_solver_on_all_the_facts(near, random):
    """With few facts counted as near, most answers come from a witness."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(oracle, "_NEAR", near)
        compare_with_the_solver(random)


def compare_with_the_solver(random):
    facts, plain, held, integers = Facts(), [], Map(), INTEGERS[:2]
    for _ in range(14):
        goal = claim(random, integers)
        assert ORACLE.provable(facts, goal) == (not satisfiable([*plain, t.negation(goal)]))
        entries = spelt_out = [goal]
        if random.random() < 0.3:
            r, v = random.choice(REFERENCES), t.fresh(t.Sort.INT)
            pairs = Pairs(r, held, v, dormant=True) if random.random() < 0.7 else Pairs(r, held)
            entries, spelt_out = [t.different(r, t.NULL), pairs], [t.different(r, t.NULL), *map(pairs.fact, held)]
            following = held.set(r, v), [*integers, v]
        else:
            following = held, integers
        extended = facts
        for entry in entries:
            extended = extended.adding(entry)
        assert ORACLE.satisfiable(extended) == satisfiable(plain + spelt_out)
        if ORACLE.satisfiable(extended):
            facts, plain, (held, integers) = extended, plain + spelt_out, following
