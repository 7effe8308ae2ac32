import pytest

from gvdebug import InputError, Options
from gvdebug.engine.registry import language_named
from gvdebug.shrinking import Shrinker
from gvdebug.text.source import Source
from tests.engine.programs import LOST, SUM
from tests.helpers import errors, run


def shrinker(text, static=False):
    return Shrinker(language_named("vl"), Source("big.vl", text), Options(), static)


def shrunk(text, static=False):
    shrinking = shrinker(text, static)
    shrinking.run()
    return shrinking.result()


def test_a_lost_permission_does_not_become_a_null_receiver():
    small = shrunk(LOST)
    assert "look" not in small
    assert "vague" not in small
    assert run("vl", small).why().causes[0].kind == run("vl", LOST).why().causes[0].kind


def test_conjuncts_go_but_the_failed_one_stays():
    text = "// a comment\nint a := 1;\nint b := 2;\nif (a < b) {\n  assert a = 1 * b = 3 * a < 5;\n}\n"
    assert shrunk(text) == "int b := 2;\n  assert b = 3;\n"


def test_a_parameter_goes_with_its_argument():
    assert shrunk("void f(int a, int b) { assert b = 1; }\nf(1, 2);\n") == "void f(int b) { assert b = 1; }\nf(2);\n"


def test_a_cut_that_makes_a_loop_endless_is_given_up():
    small = shrunk("int i;\nwhile (i < 3) {\n  i := i + 1;\n}\nassert i = 0;\n")
    assert run("vl", small).failure.rule == "ESAssert"


def test_a_long_list_goes_in_halves():
    shrinking = shrinker("assert " + "1 = 1 * " * 1000 + "1 = 2" + " * 1 = 1" * 1000 + ";")
    shrinking.run()
    assert shrinking.result() == "assert 1 = 2;\n"
    assert shrinking.tried < 300


def test_a_static_error():
    small = shrunk(LOST.replace("vague(box);", ""), static=True)
    assert [rule for rule, _ in errors("vl", small)] == ["HFieldAssign"]
    assert len(small) < len(LOST) / 2


def test_the_best_so_far_is_a_program_that_fails():
    shrinking = shrinker(LOST)

    def interrupt():
        if shrinking.lines < 12:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        shrinking.run(interrupt)
    assert run("vl", shrinking.result()).failure.rule == "ESFieldAssign"


@pytest.mark.parametrize(("text", "static"), [(SUM, False), ("int a;", True), ("int a", True)])
def test_nothing_to_shrink(text, static):
    with pytest.raises(InputError, match="to shrink"):
        shrinker(text, static)
