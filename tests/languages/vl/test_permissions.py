"""The paged sets behave as sets."""

from hypothesis import given
from hypothesis import strategies as st
from immutables import Map

from gvdebug.calculus import Ref
from gvdebug.languages.vl import permissions as p

LAYOUT = {"C": {"f": 0, "g": 1, "h": 2}}
HEAP = Map({number: (0, 0, 0, Ref(number, "C")) for number in range(1, 1000)})
SETS = st.sets(st.tuples(st.sampled_from([1, 2, 255, 256, 257, 511, 512, 999]), st.integers(0, 2)))


def paged(locations):
    pages = {}
    for number, index in locations:
        page = number >> p.PAGE_BITS
        pages[page] = pages.get(page, 0) | p.field_bit(index) << (number & p.IN_PAGE)
    return pages


def listed(pages):
    return [(o.number, LAYOUT["C"][field]) for o, field in p.Locations(pages, HEAP, LAYOUT)]


@given(SETS, SETS)
def test_union_and_difference_list_in_the_order_of_allocation(a, b):
    both = p.union(Map(paged(a)), Map(paged(b)))
    assert listed(both) == sorted(a | b)
    assert p.without(both, paged(b)) == Map(paged(a - b))


@given(SETS, SETS)
def test_membership_and_size(a, others):
    locations = p.Locations(paged(a), HEAP, LAYOUT)
    assert len(locations) == len(a)
    assert {(n, i) for n, i in a | others if (Ref(n, "C"), "fgh"[i]) in locations} == a


@given(SETS, SETS)
def test_each_loss_is_found_with_its_step(a, b):
    lost = p.lose(p.lose(Map(), paged(a), 4, "first"), paged(b - a), 9, "second")
    assert {each: p.loss_of(lost, Ref(each[0], "C"), each[1]).step for each in a | b} == {
        each: 4 if each in a else 9 for each in a | b
    }
    assert p.loss_of(lost, Ref(3, "C"), 0) is None


def test_a_whole_set_is_handed_over_by_reference():
    everything = Map(paged((number, 0) for number in range(1, 1000)))
    assert p.union(p.NONE, everything) is everything
