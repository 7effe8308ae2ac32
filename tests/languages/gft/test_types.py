"""The relations of Figure 2, with the lemmas about them checked on every type of a small hierarchy."""

from itertools import product

import pytest

from gvdebug.languages.gft.classes import subclass
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, compatible, demote, merge, residual, split
from tests.languages.gft.examples import start

CLASSES = start("new Off()").program.translated.table.classes
PERMISSIONS = [Permission(k, D) for k in ("full", "shared", "pure") for D in CLASSES.values()]
STATIC = [Static(P, C) for P in PERMISSIONS for C in CLASSES.values() if subclass(C, P.guarantee)]
TYPES = {str(T): T for T in (*STATIC, DYN, VOID)}


@pytest.mark.parametrize(
    ("whole", "part", "rest"),
    [
        ("full(Tap) On", "full(Tap) Tap", "pure(Tap) On"),
        ("full(Tap) On", "full(On) On", "pure(On) On"),
        ("full(Tap) On", "full(Object) On", None),
        ("full(Object) On", "shared(Tap) On", "shared(Tap) On"),
        ("full(Tap) On", "pure(Object) On", "full(Tap) On"),
        ("full(Tap) On", "pure(On) On", "full(On) On"),
        ("full(Tap) Tap", "pure(Tap) On", None),
        ("shared(Tap) On", "shared(On) On", None),
        ("shared(Tap) On", "pure(Object) Tap", "shared(Tap) On"),
        ("shared(Tap) On", "pure(On) On", None),
        ("shared(Tap) On", "full(Tap) On", None),
        ("pure(Tap) On", "pure(Object) On", "pure(Tap) On"),
        ("pure(Tap) On", "shared(Tap) On", None),
        ("pure(Tap) On", "Dyn", "pure(Tap) On"),
        ("Dyn", "pure(Tap) On", None),
        ("Void", "Void", "Void"),
        ("Void", "Dyn", None),
        ("Dyn", "Void", None),
    ],
)
def test_splitting(whole, part, rest):
    assert split(TYPES[whole], TYPES[part]) == TYPES.get(rest)


@pytest.mark.parametrize(
    ("held", "left", "merged"),
    [
        ("full(Tap) On", "pure(Tap) Tap", "full(Tap) On"),
        ("pure(Tap) Tap", "shared(Tap) Off", "shared(Tap) Off"),
        ("full(Tap) On", "Dyn", "full(Tap) On"),
        ("full(Tap) On", "pure(Tap) Off", None),
        ("shared(Tap) Tap", "shared(On) On", None),
    ],
)
def test_merging(held, left, merged):
    assert merge(TYPES[held], TYPES[left]) == merge(TYPES[left], TYPES[held]) == TYPES.get(merged)


def test_the_maximum_residual_is_what_taking_everything_leaves():
    assert all(split(T, T) == residual(T) for T in TYPES.values())


def test_demoting_twice_is_demoting_once():
    assert demote(TYPES["shared(Tap) On"]) == TYPES["shared(Tap) Tap"]
    assert all(demote(demote(T)) == demote(T) for T in TYPES.values())


def test_the_parts_of_a_split_coexist_with_each_other_and_with_whatever_the_whole_did():
    for T1, T2 in product(STATIC, STATIC):
        if T3 := split(T1, T2):
            assert compatible(T2.permission, T3.permission)
            others = [P for P in PERMISSIONS if compatible(T1.permission, P)]
            assert all(compatible(T.permission, P) for T in (T2, T3) for P in others)
