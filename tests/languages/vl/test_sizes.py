"""Long programs, deep stacks and large heaps."""

import pytest

from tests.helpers import run


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        pytest.param("int x;" + "x := x + 1;" * 20_000 + "assert x = 20000;", 20_002, id="statements"),
        pytest.param("int x := 499;" + " else ".join(f"if (x = {n}) {{ }}" for n in range(500)), 502, id="else-ifs"),
        pytest.param("int x; assert " + " * ".join(["x = 0"] * 12_000) + ";", 2, id="conjuncts"),
        pytest.param("assert 3000 = " + " + ".join(["1"] * 3000) + ";", 1, id="terms"),
        pytest.param("assert " + "if (false) false else " * 500 + "true;", 1, id="conditionals"),
        pytest.param("void f(int n) { if (n > 0) { f(n - 1); } } f(30000);", 90_003, id="frames"),
    ],
)
def test_long_is_not_deep(text, steps):
    session = run("vl", text)
    assert (session.status, session.position) == ("finished", steps)
