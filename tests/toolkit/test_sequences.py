"""Lazy sequences and piles behave as lists do."""

import pytest

from gvdebug.toolkit.pile import EMPTY
from gvdebug.toolkit.sequences import joined, linked, mapped


def test_only_the_items_that_are_asked_for_are_made():
    made = []
    rows = joined("ab", (), mapped(lambda n: made.append(n) or -n, range(10**9)), "z")
    assert (len(rows), rows[1], rows[7], rows[-1], made) == (10**9 + 3, "b", -5, "z", [5])


def test_every_version_of_a_pile_keeps_its_items():
    piles = [EMPTY]
    for number in range(1, 130):
        piles.append(piles[-1].pushed(-number))
    for size, pile in enumerate(piles):
        assert [pile.at(number) for number in range(1, size + 1)] == list(range(-1, -size - 1, -1))
        with pytest.raises(IndexError):
            pile.at(size + 1)


def test_the_bottom_of_a_tall_pile_is_a_few_jumps_away():
    pile = EMPTY
    for number in range(100_000):
        pile = pile.pushed(number)
    assert len(list(linked(pile, "jump"))) < 20
