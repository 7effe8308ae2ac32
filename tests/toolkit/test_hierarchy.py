"""Subtyping by intervals agrees with following parents."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from gvdebug.toolkit.hierarchy import Nominal, in_preorder, on_cycles


def types_with(parents):
    types = [Nominal(str(index)) for index in range(len(parents))]
    for each, parent in zip(types, parents, strict=True):
        each.parent = None if parent is None else types[parent]
    return types


@given(st.tuples(*(st.none() | st.integers(0, index - 1) if index else st.none() for index in range(8))))
def test_a_type_is_below_its_ancestors_and_no_others(parents):
    types = types_with(parents)
    order = in_preorder(types)
    assert all(order.index(each.parent) < order.index(each) for each in types if each.parent)
    for one, other in product(types, repeat=2):
        common = [each for each in one.upwards() if each in other.upwards()]
        assert (one <= other) == (other in one.upwards())
        assert one.join(other) is (common[0] if common else None)


def test_a_type_that_only_leads_into_a_cycle_is_not_on_it():
    assert sorted(map(str, on_cycles(types_with([1, 2, 1, 3, None, 4, 0])))) == ["1", "2", "3"]
