import pytest

from gvdebug import Mark, Node, View, open_session
from gvdebug.engine.outline import walk
from tests.helpers import run
from tests.tui.app.driving import BANK, sample, using

LONG = "int x := 0;\n" + "".join(f"x := {k};\n" for k in range(2, 2000)) + "/* the\nassert */ assert x = 0;\n"

CHAIN = """\
class Node { Node next; }
Node head := null;
int i := 0;
while (i < 300) {
  Node node := new Node;
  node.next := head;
  head := node;
  i := i + 1;
}
"""


async def test_search_goes_from_match_to_match_and_round_the_end():
    async with using() as user:
        lines = []
        for keys in ([*"/BALANCE", "enter"], [*"/balance", "enter"], ">", ">", "<", ["/", "enter"]):
            await user.press(*keys)
            lines.append(user.main.source.line)
        assert lines == [10, 12, 14, 2, 14, 2]
        assert "match 1 of 5" in user.text(user.main.remarks)


async def test_a_long_source_is_followed_paged_and_in_the_end_highlighted_exactly():
    async with using(LONG) as user:
        source = user.main.source
        await user.press("c")
        assert "2001▶" in user.text(source)
        await user.until(lambda: any(each.text == "assert */" and each.style.italic for each in _segments(source)))
        await user.press("g", "pagedown")
        assert source.line == source.size.height
        await user.press("pageup", *":1500", "enter")
        assert "x := 1500;" in user.text(source)
        await user.press(".")
        assert source.line == 2001


def _segments(pane):
    return [segment for y in range(pane.size.height) for segment in pane.render_line(y)]


async def test_a_line_longer_than_the_pane_wraps_and_shows_the_step_that_stands_in_it():
    async with using("int x := 0; " + "x := x + 1; " * 500 + "assert x = 0;", size=(80, 24)) as user:
        await user.press("c")
        assert "assert" in " ".join(user.styled("failed", user.main.source))


async def test_the_store_marks_what_changed_with_its_old_value():
    async with using(commands=["until 13"]) as user:
        assert "•balance = 100 (was 0)" in user.text(user.main.store)
        assert "last step: " in user.text(user.main.remarks)


async def test_aliases_light_up_and_enter_follows_a_reference():
    async with using(commands=["until 13"]) as user:
        store = user.main.store
        await user.press("tab", "down", "right", "right")
        assert store.node.text == "a = Account#1"
        assert user.styled("alias", store) == ["a = Account#1", "b = Account#1", "Account#1"]
        await user.press("enter")
        assert store.node.text == "Account#1"
        await user.press("backspace")
        assert store.node.text == "a = Account#1"


async def test_a_cell_can_be_watched_displayed_and_asked_about():
    async with using(commands=["until 13"]) as user:
        await user.press("tab", "end", "right", "right", "b", "d", "c")
        assert "changes from 100 to 0" in user.text(user.main.remarks)
        assert "Account#1.balance = 100" in user.text(user.main.store)
        await user.press("w")
        assert "line 12" in user.text(user.main.derivation)


async def test_an_outer_frame_can_be_selected_and_its_variables_asked_about():
    async with using(commands=["until 7"]) as user:
        await user.press("-")
        assert user.styled("lit", user.main.source) == ["a.drain();"]
        await user.press("+")
        await user.click("main", user.main.store)
        await user.press("right", "right", "down", "w")
        assert "line 11" in user.text(user.main.derivation)
        await user.click("main", user.main.store, times=2)
        assert user.session.up == 1


async def test_folds_cursor_and_scroll_hold_still_across_steps():
    async with using(CHAIN, commands=["break 6 if i = 200", "continue", "delete"]) as user:
        store = user.main.store
        await user.press("tab", "end", "pageup", "pageup", "right")
        before, selected = user.text(store), store.node.text
        await user.press(*"s" * 20)
        assert (user.text(store).replace("┃", " "), store.node.text) == (before.replace("┃", " "), selected)


async def test_at_80_by_24_a_failure_shows_the_object_and_the_permission_that_is_missing():
    async with using(sample("bank.vl"), size=(80, 24)) as user:
        await user.press("c")
        assert "balance = 95" in user.text(user.main.store)
        assert "✗ Account#1.balance" in user.text(user.main.permissions)
        await user.press("tab", "left", "up", "z")
        assert user.main.store.node.text == "main"
        await user.until(lambda: "stack  1 frame" in user.text(user.main.store))


def test_a_row_that_names_two_objects_leads_to_the_one_that_it_refers_to():
    view = View(run("vl", CHAIN))
    second = view.heap[1].identity
    for text in ("Node#1@next → Node#2  0 ≤ 0", "Node#2 held by Node#1"):
        assert view.find_object(Node(text, refers_to=second)) == [1, 1]


def test_the_frames_of_a_deep_stack_can_be_read_in_any_order():
    program = "class W { void go(int n) { assert n < 499; this.go(n + 1); } }\nW w := new W;\nw.go(0);\n"
    stack = View(run("vl", program)).stack
    ups = [400, 3, 499, 200, 130, *range(500)]
    assert [stack[up].children[1].text for up in ups] == [f"n = {499 - up}" for up in ups]


async def test_why_of_a_permission_row():
    async with using(commands=["continue"]) as user:
        await user.click("Account#1.balance", user.main.permissions)
        await user.press("w")
        assert "nobody holds the permission for Account#1.balance" in user.text(user.main.derivation)


async def test_enter_travels_to_a_cause_and_one_key_comes_back():
    async with using() as user:
        await user.press("c", "w")
        failure, cause = user.session.position, user.main.derivation.node.position
        await user.press("enter")
        assert user.session.position == cause < failure
        await user.press("down", "enter")
        assert user.session.position < cause
        await user.press("backspace")
        assert (user.session.position, user.main.derivation.tab) == (failure, "why")


async def test_x_walks_the_premises_in_the_order_of_evaluation_and_lights_each():
    async with using("int x := 1;\nx := (x + 2) * 3;\n", commands=["until 2"]) as user:
        lit = []
        for key in "xxxxxX":
            await user.press(key)
            lit += user.styled("lit", user.main.source)
        assert [text.strip("()") for text in lit] == ["x + 2) * 3", "x + 2", "x", "2", "3", "2"]


async def test_the_rule_card_has_the_premises_over_a_bar():
    async with using() as user:
        await user.press("c", "r")
        lines = user.text(user.app.screen.list).split("\n")
        bar = next(k for k, line in enumerate(lines) if "── ESAssert" in line)
        assert "⊨" in lines[bar - 1]
        assert "assert" in lines[bar + 1]


async def test_the_verdict_reaches_the_gutter_the_list_and_both_derivations():
    program = BANK.replace("assert acc(b.balance);", "assert a != null;\nassert a = null;")
    program = program.replace("}\n}", "}\n  void open() { this.balance := 1; }\n}")
    async with using(program) as user:
        assert "✗ 16" in user.text(user.main.source)
        assert "?  9" in user.text(user.main.source)
        await user.press("]")
        assert user.main.source.line == 16
        await user.press("[")
        assert "left to run time" in user.text(user.main.remarks)
        await user.press("v", "enter")
        assert user.main.source.line == 16
        assert "HAssert" in user.text(user.main.derivation)
        await user.press("up", "up", "up")
        assert "HFieldAssign" in user.text(user.main.derivation)
        await user.press("u", "1")
        assert "(proved)" in user.text(user.main.derivation)


async def test_the_translation_is_beside_the_source_with_the_redex_marked_in_both():
    async with using(sample("conflict.gft"), size=(160, 48)) as user:
        await user.press("c")
        assert "assert_d" in user.styled("failed", user.main.listing)[0]
        assert user.styled("failed", user.main.source)
        assert {line[1] for line in user.text(user.main.listing).split("\n")} >= {"+", "?", " "}
        await user.pilot.resize_terminal(80, 24)
        await user.press("t")
        assert (user.main.listing.display, user.main.store.display) == (True, False)


async def test_a_big_step_tree_opens_at_the_current_node_and_enter_travels_to_a_finished_one():
    async with using(sample("dispatch.jrw"), size=(80, 24), commands=["step 12"]) as user:
        pane = user.main.derivation
        assert "next step" in user.text(pane)
        await user.press("shift+tab", "home")
        while not (pane.node.mark is Mark.HOLDS and pane.node.position):
            await user.press("down")
        derived_at = pane.node.position
        await user.press("enter")
        assert user.session.position == derived_at < 12


async def test_any_pane_can_be_maximised():
    async with using(size=(80, 24)) as user:
        main = user.main
        await user.press("z")
        for pane in (main.source, main.store, main.permissions, main.derivation):
            assert pane.region.size == (80, 19)
            await user.press("tab")
        await user.press("escape")
        assert all(pane.size.height >= 3 for pane in (main.source, main.store, main.permissions, main.derivation))


async def test_the_mouse_does_what_the_keys_do():
    async with using() as user:
        main = user.main
        await user.click("s step", main.footer)
        assert user.session.position == 1
        await user.click("12", main.source)
        assert [point.line for point in user.session.breakpoints] == [12]
        await user.click("b := a", main.source, times=2)
        assert user.session.span.line == 11
        await user.click("✗", main.timeline)
        assert user.session.status == "failed"
        await user.click("●", main.timeline)
        assert user.session.span.line == 12
        await user.click("▾", main.derivation)
        assert "EEVar" not in user.text(main.derivation)
        await user.click("2 static", main.derivation)
        assert main.derivation.tab == "static"
        await user.click("Source", main.source, times=2)
        assert main.maximised


async def test_the_scroll_bar_leads_anywhere_in_a_long_list():
    async with using(LONG) as user:
        source = user.main.source
        await user.pilot.click(source, offset=(source.region.width - 2, source.region.height - 2))
        assert "assert x = 0;" in user.text(source)


async def test_a_write_that_is_out_of_sight_shows_on_the_last_line_of_the_store():
    async with using(CHAIN, size=(100, 24), commands=["break 6 if i = 200", "continue"]) as user:
        store = user.main.store
        first = user.text(store).split("\n")[1]
        await user.press("s")
        lines = user.text(store).split("\n")
        assert "•Node#201.next = Node#200 (was null)" in lines[-1]
        assert "main" in first
        assert "main" in lines[1]
        await user.press("s")
        assert user.text(store).count("•") == 1


async def test_a_frame_with_no_variables_has_no_arrow():
    async with using(size=(80, 24)) as user:
        store = user.main.store
        store.show_store(View(user.session).store, 0, None)
        assert "".join(text for text, _ in store.lines(*store.size)[0]).startswith("  main")


async def test_the_permissions_scroll_back_when_the_run_leaves_the_failure():
    async with using(sample("bank.vl"), size=(80, 24)) as user:
        await user.press("c")
        assert "the last step moved" not in user.text(user.main.permissions)
        await user.press("S")
        assert "the last step moved" in user.text(user.main.permissions)


async def test_at_the_end_the_source_shows_the_last_step():
    async with using(LONG.replace("x = 0", "x > 0")) as user:
        await user.press("c")
        assert (user.session.status, user.main.source.line) == ("finished", 2001)


async def test_the_cursor_on_the_failed_line_leaves_the_failure_in_sight():
    async with using(sample("bank.vl")) as user:
        await user.press("c", "down")
        assert "left to run time" in user.text(user.main.remarks)
        await user.press("up")
        assert "main has no permission" in user.text(user.main.remarks)


async def test_the_number_of_the_tab_that_is_showing_moves_the_keys_there():
    async with using() as user:
        await user.press("2")
        assert user.main.active is user.main.source
        await user.press("2")
        assert user.main.active is user.main.derivation


@pytest.mark.parametrize("name", ["conflict.gft", "dispatch.jrw", "sorted-list.vl", "dangling-ref.icl"])
def test_the_write_that_is_kept_in_sight_is_always_a_row_of_the_store(name):
    session, changes = open_session(sample(name)), 0
    while session.status == "paused":
        session.execute("step")
        view = View(session)
        marked = [row.cell for _, row in walk(view.store, unfold=True) if row.mark is Mark.CHANGED]
        assert view.change.cell in marked if view.change else not marked
        changes += bool(marked)
    assert changes
