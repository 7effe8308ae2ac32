"""The monitor is silent on the rules as they are, and names the clause when one is broken on purpose."""

import pytest

from gvdebug.languages.vl import machine, syntax
from tests.helpers import run, violated_clause

PROGRAM = """
class Cell { int v; Cell next; }
void touch(Cell c) requires acc(c.v); ensures acc(c.v); { c.v := 1; }
Cell c;
int i := 0;
while (i < %d) { Cell n := new Cell; n.next := c; c := n; i := i + 1; }
touch(c);
bool done;
assert c.v = 1;
"""
SIZES = pytest.mark.parametrize("objects", [2, 300])


def violated(objects):
    return violated_clause("vl", PROGRAM % objects)


@SIZES
def test_the_rules_keep_the_invariant(objects):
    assert run("vl", PROGRAM % objects, monitor=True).status == "finished"


@SIZES
def test_a_call_that_copies_permissions(objects, monkeypatch):
    monkeypatch.setattr(machine, "without", lambda A, footprint: A)
    assert violated(objects) == "permissions separate"


@SIZES
def test_a_declaration_with_the_wrong_default(objects, monkeypatch):
    right = syntax.default_value
    monkeypatch.setattr(syntax, "default_value", lambda type_: 0 if type_ == "bool" else right(type_))
    assert violated(objects) == "types preserved"


def test_an_allocation_with_the_wrong_defaults(monkeypatch):
    right = machine.es_new_obj

    def es_new_obj(statement, rest):
        with monkeypatch.context() as patch:
            patch.setattr(syntax, "default_value", lambda type_: None)
            return right(statement, rest)

    monkeypatch.setattr(machine, "es_new_obj", es_new_obj)
    assert violated(2) == "heap consistent"


def test_an_allocation_that_grants_a_field_too_many(monkeypatch):
    right = machine.field_bit
    monkeypatch.setattr(machine, "field_bit", lambda index: right(index) | right(index + 2))
    assert violated(2) == "heap not total"


def test_an_assignment_of_the_wrong_value_contradicts_what_was_proved(monkeypatch):
    right = machine.es_var_assign
    wrong = syntax.Literal(None, 7, "int")
    monkeypatch.setattr(machine, "es_var_assign", lambda x, value, rest, layout: right(x, wrong, rest, layout))
    assert run("vl", "int x := 1; int y;", monitor=True).failure.stuck.premise == "φ holds"
