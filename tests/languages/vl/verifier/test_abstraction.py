"""α, and the formulas that it is taken of."""

from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import check

CLASS = "class C { int f; C n; }"
PARAMETERS = "C a, C b, int x, int y"
CLAIMS = [
    *("acc(a.f)", "acc(b.f)", "acc(a.n)", "a = b", "a != b", "a != null", "a.f = x", "a.f > 0", "a.n.f <= b.f"),
    *("x > 0", "x > 1", "x = 2", "x < y", "x + y = 3", "(x > 0 || y > 0)", "(2 * x) != y", "x / 2 > -y"),
]


def after_branches(*claims):
    """α and its paths, after an `if` whose branches assume one claim each and whose tests no variable remembers."""
    branches = " else ".join(f"if (k = {i}) {{ assert {claim}; }}" for i, claim in enumerate(claims[:-1]))
    body = f"int k := pick(); {branches} else {{ assert {claims[-1]}; }} k := pick();"
    text = f"{CLASS} int pick() requires true; ensures true; {{ }} void m({PARAMETERS}) {{ {body}\nassert true; }}"
    verdict = check("vl", text)
    if not verdict.accepted:
        return None, []
    before = verdict.derivation(2, None)[0].children[0]
    return before.text.removeprefix("before: "), [each.text for each in before.children]


def test_of_one_formula_it_is_that_formula():
    assert after_branches("x > 0", "x > 0") == ("? * x > 0", [])


def test_of_several_it_is_the_one_that_the_others_imply():
    assert after_branches("x = 2", "x > 0", "x > 5 * acc(a.f)")[0] == "? * x > 0"


def test_it_is_not_optimal():
    assert after_branches("x = 1 * y = 1", "x = 1 * y = 2")[0] == "?"


@given(st.lists(st.lists(st.sampled_from(CLAIMS), max_size=2), min_size=2, max_size=3), st.sampled_from(CLAIMS))
def test_it_is_sound(extras, shared):
    """Each formula lies in γ(α): read back as a precondition, it proves all of α as a postcondition."""
    abstraction, formulas = after_branches(*(" * ".join([shared, *each]) for each in extras))
    for formula in formulas:
        verdict = check("vl", f"{CLASS} void m({PARAMETERS}) requires {formula}; ensures {abstraction}; {{ }}")
        assert verdict.accepted
        assert verdict.runtime_checks == ()
