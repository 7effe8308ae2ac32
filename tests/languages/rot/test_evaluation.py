"""Relations between real states."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvdebug.calculus import Ref
from gvdebug.languages.rot import evaluation, relations
from gvdebug.languages.rot.notation import show_relation
from gvdebug.languages.rot.state import select
from gvdebug.languages.rot.table import Table
from tests.helpers import run, start
from tests.languages.rot.generate import writers


def program(relation):
    """`change` flips the flag of A#1, restores its link, and returns the new A#3."""
    return f"""
    type A <: Object
    type Changer <: A
    field flag: A -> Boolean
    field link: A -> A
    method change: Changer -> A : {relation}
    main do
      [Changer: flag = false, link = nil, change = with self: Changer do
        link; with old: A do self.link := self; link := old;
        true; with yes: Boolean do self.flag := yes;
        [A: flag = true, link = nil].link := self];
      with changer: Changer do
      [A: flag = false, link = nil];
      changer.change
    """


NEW = "[r', alloc := true][r', flag := true][r', link := r]"


@pytest.mark.parametrize(
    ("relation", "holds"),
    [
        (f"s' = s[r, flag := true]{NEW}", True),
        (f"s' = s{NEW}", False),
        (f"s' = s[r, flag := true]{NEW}[nil, flag := true]", False),
        (f"s' = s[r, flag := true]{NEW}[nil, alloc := false]", True),
        ("s'[r, flag := false][r', alloc := false][r', flag := nil][r', link := nil] = s", True),
        ("s[r', alloc] = false && s[r', flag] = nil && s'[true, link] = nil", True),
        ("(forall o :: s'[o, link] = s[o, link] || o = r')", True),
        ("(forall o :: s'[o, flag] = s[o, flag] || o = r')", False),
        ("(forall f :: f = flag || s'[r, f] = s[r, f])", True),
        ("(forall o :: s'[o, alloc] = true || o = nil || o = true || o = false)", False),
        ("(exists o :: s[o, alloc] = true && o != r)", True),
        ("(forall a, b, c :: (exists d :: d != a && d != b && d != c && s'[d, alloc] = false && d != nil))", True),
        ("(forall t :: t = s)", True),
    ],
)
def test_a_return_passes_exactly_when_its_relation_holds_or_binds_a_store(relation, holds):
    assert run("rot", program(relation)).status == ("finished" if holds else "failed")


def plainly(node, values, cells):
    """The definition with no short cuts: stores are whole dictionaries, and variables range over everything."""

    def of(part):
        return plainly(part, values, cells)

    match node:
        case relations.Variable():
            return values[node]
        case relations.Literal(value):
            return value
        case relations.Select(store, owner, field):
            return of(store)[of(owner), of(field)]
        case relations.Store(store, owner, field, value):
            return {**of(store), (of(owner), of(field)): of(value)}
        case relations.Equal(left, right, negated):
            return (of(left) == of(right)) != negated
        case relations.Not(operand):
            return not of(operand)
        case relations.Junction(conjunctive, parts):
            return (all if conjunctive else any)(map(of, parts))
        case relations.Implies(antecedent, consequent):
            return not of(antecedent) or of(consequent)
        case relations.Equivalent(left, right):
            return of(left) == of(right)
        case relations.Quantified(universal, [x], body):
            domain = {cell[x.sort == "field"] for cell in cells}
            return (all if universal else any)(plainly(body, {**values, x: each}, cells) for each in domain)


def at_the_return(relation):
    session = start("rot", program(relation))
    session.execute("break rule Return")
    session.execute("continue")
    return session.state


@given(writers)
def test_evaluation_agrees_with_the_definition(writer):
    objects = [Ref(1, "Changer"), Ref(2, "A"), Ref(3, "A"), *(Ref(n, "spare") for n in (4, 5, 6))]
    cells = list(product([None, False, True, *objects], ["alloc", "flag", "link"]))
    for _ in range(5):
        state = at_the_return(writer.relation(3, {}))
        call, R = state.call, state.call.unit.R.relation
        before, after = ({cell: select(σ, *cell) for cell in cells} for σ in (call.σ, state.σ))
        values = {relations.R_BEFORE: call.r, relations.R_AFTER: state.r}
        values |= {relations.S_BEFORE: before, relations.S_AFTER: after}
        assert evaluation.Transition(state, call).holds(R) == plainly(R, values, cells)


@given(writers)
def test_a_printed_relation_reads_back_with_the_same_truth(writer):
    first = at_the_return(writer.relation(3, {}))
    text = show_relation(first.call.unit.R.relation, 10_000)
    second = at_the_return(text)
    assert show_relation(second.call.unit.R.relation, 10_000) == text
    truths = {evaluation.Transition(each, each.call).holds(each.call.unit.R.relation) for each in (first, second)}
    assert len(truths) == 1


def test_a_frame_condition_tries_only_the_objects_that_changed():
    state = at_the_return("(forall o :: s'[o, link] = s[o, link] || o = r')")
    assert evaluation.Transition(state, state.call, allowance=2).holds(state.call.unit.R.relation)


@pytest.mark.parametrize(
    ("relation", "tried", "holds"),
    [
        ("(forall a, b, c, d :: r' != r)", 4, True),
        ("(forall x, y :: s'[x, link] = y && y != nil ==> s'[y, alloc] = true)", 14, True),
        ("(forall y :: r != nil ==> y = r' ==> y = nil)", 1, False),
        ("(exists y :: y != nil && s'[r', link] = y)", 1, True),
        ("(exists f :: f = flag && s'[r, f] != s[r, f])", 1, True),
        ("(exists y :: y = s'[y, link] && y != nil)", 7, False),
    ],
)
def test_a_variable_that_is_unused_or_fixed_by_an_equation_takes_one_value(relation, tried, holds):
    state = at_the_return(relation)
    assert evaluation.Transition(state, state.call, allowance=tried).holds(state.call.unit.R.relation) == holds


def test_quantifiers_that_would_take_too_long_reach_a_limit(monkeypatch):
    monkeypatch.setattr(evaluation, "MAX_INSTANCES", 100)
    assert run("rot", program("(forall a, b, c, d :: a = b || c = d || a = a)")).status == "limit"


@given(st.integers(1, 1200), st.sets(st.integers(1, 1200), max_size=5), st.integers(0, 40))
def test_two_versions_of_a_table_differ_where_one_was_changed_or_extended(size, changed, added):
    old = Table()
    for number in range(1, size + 1):
        old = old.set(number, number)
    new, changed = old.set(1, 1), sorted(number for number in changed if number <= size)
    changed += range(size + 1, size + added + 1)
    for number in changed:
        new = new.set(number, -number)
    assert list(old.differing(new)) == list(new.differing(old)) == changed
    assert [new[number] for number in changed] == [-number for number in changed]
    assert (old[size], new.size) == (size, size + added)
