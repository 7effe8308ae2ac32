"""Long is not deep."""

import pytest

from gvdebug import View
from tests.helpers import outline, run, start

CELL = "type Cell <: Object field on: Cell -> Boolean method same: Cell -> Cell : r' = r\n"
NEW = "[Cell: on = true, same = with self: Cell do self]"
TRUE = "main: Object -> Boolean : r' = true do\n"

PROGRAMS = {
    "statements": (TRUE + "false;\n" * 19_999 + "true", 40_000),
    "selections": (CELL + "main do\n" + NEW + ".same" * 12_000 + ".on", 60_004),
    "bindings": (TRUE + "true;\n" + "".join(f"with v{i}: Boolean do\n" for i in range(2000)) + "v0", 2004),
    "conditionals": (TRUE + "true;\n" + "true <> false;\n" * 500 + "false <> true", 1505),
    "conjuncts": ("main: Object -> Boolean :\n" + " && ".join(["r' = true"] * 3000) + " do true", 2),
    "implications": ("main: Object -> Boolean :\n" + " ==> ".join(["r' = true"] * 3000) + " do true", 2),
    "updates": ("main: Object -> Boolean :\ns" + "[r, alloc := true]" * 3000 + "[r, alloc] = r' do true", 2),
    "types": (
        "type T0 <: Object " + "".join(f"type T{i + 1} <: T{i}\n" for i in range(3000)) + TRUE + "[T3000:].true",
        4,
    ),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_long_program_is_checked_run_and_shown(name):
    text, steps = PROGRAMS[name]
    session = run("rot", text)
    assert session.program.verdict.accepted
    assert (session.status, session.position, session.value("r")) == ("finished", steps, "true")
    session.execute("reverse-step 2")
    assert len(outline([View(session).derivation], unfold=False)) < 200
    assert max(map(len, outline(session.program.static_derivation(2, None), unfold=False))) < 400


def test_a_deep_stack_over_a_large_heap_shows_only_what_is_asked_for():
    session = start(
        "rot",
        """
        type Diver <: Object
        field last: Diver -> Object
        method dive: Diver -> Diver : (exists o :: s[o, last] = o)
        main do [Diver: last = nil, dive = with self: Diver do [Object:]; with o: Object do self.last := o.dive].dive
        """,
    )
    session.execute("goto 300000")
    rows = session.program.permissions(session.state, ())
    assert len(rows) == session.program.depth(session.state) > 32_768
    assert session.program.objects(session.state)[-1].number > 32_768
    assert len(outline([View(session).derivation], unfold=False)) < 200
    assert rows[100].children[-1].children[-1].text == "⋮ more"
