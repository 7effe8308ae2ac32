"""The actions whose meaning depends on the active pane and its cursor."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from gvdebug.engine.causes import Story, why_permission, why_value
from gvdebug.engine.outline import Node
from gvdebug.engine.session import Session
from gvdebug.engine.timeline import Pulse
from gvdebug_tui.app.completion import completions
from gvdebug_tui.app.panes.derivation import Tab
from gvdebug_tui.app.panes.prompt import Question

if TYPE_CHECKING:
    from gvdebug_tui.app.screen import DebuggerScreen


def move_cursor(screen: DebuggerScreen, how: str) -> None:
    screen.active.move(how)
    screen.selection_moved()


def next_pane(screen: DebuggerScreen, direction: int) -> None:
    panes = screen.shown_panes
    screen.activate(panes[(panes.index(screen.active) + direction) % len(panes)])


def maximise(screen: DebuggerScreen) -> None:
    screen.maximised = not screen.maximised


def toggle_translation(screen: DebuggerScreen) -> None:
    screen.translated = screen.listing not in screen.shown_panes
    if screen.scene and not screen.scene.view.listing:
        screen.say("there is no translation to show here")


def show_tab(screen: DebuggerScreen, tab: Tab) -> None:
    """The static tab follows the source's cursor, so the keys go to a derivation only when it is asked for again."""
    again = screen.derivation.tab == tab
    screen.derivation.switch(tab)
    if again or screen.maximised or tab in ("why", "output"):
        screen.activate(screen.derivation)


def walk_premises(screen: DebuggerScreen, forwards: bool) -> None:
    screen.derivation.walk_premises(forwards)
    screen.activate(screen.derivation)


def escape(screen: DebuggerScreen) -> None:
    if screen.controller.runner.busy:
        screen.controller.runner.interrupt()
    elif screen.maximised:
        screen.maximised = False
    else:
        screen.source.sought = screen.source.lit = None
        screen.active = screen.source


def interrupt(screen: DebuggerScreen) -> None:
    """One Ctrl-C that comes just after a move has ended must not cost the session."""
    if screen.controller.runner.busy:
        screen.controller.runner.interrupt()
    elif screen.last_action == "interrupt":
        screen.app.exit()
    else:
        screen.say("nothing is running; Ctrl-C again, or q, quits")


def to_current(screen: DebuggerScreen) -> None:
    if screen.scene:
        screen.show(screen.scene, moved=True)


def until_cursor(screen: DebuggerScreen, command: str = "until") -> None:
    screen.send(f"{command} {_cursor_line(screen)}")


def toggle_breakpoint(screen: DebuggerScreen) -> None:
    """On a cell or a permission it is a watchpoint. The cursor is read now, since a move under way will shift it."""
    node = _state_node(screen)
    if node and not node.path:
        screen.say("only a variable, a field or a permission of the selected frame can be watched")
    else:
        screen.controller.runner.in_turn(partial(_toggle, screen, node.path if node else None, _cursor_line(screen)))


def _toggle(screen: DebuggerScreen, path: str | None, line: int) -> None:
    session = screen.controller.session
    if not session:
        return
    if path:
        command = f"watch {path}"
        existing = [point for point in session.breakpoints if point.command == command]
    else:
        command, lands_on = f"break {line}", min((k for k in session.program.lines if k >= line), default=line)
        existing = [point for point in session.breakpoints if point.line == lands_on]
    screen.controller.execute(f"delete {existing[0].number}" if existing else command)


def toggle_display(screen: DebuggerScreen) -> None:
    session, node = screen.controller.session, _state_node(screen)
    if session and node and node.path and not node.permission:
        displayed = node.path in map(str, session.displays)
        screen.controller.execute(f"{'undisplay' if displayed else 'display'} {node.path}")
    else:
        ask_command(screen, "display ")


def why(screen: DebuggerScreen) -> None:
    """Of the cell or the permission under the cursor, or else of the failure."""
    node, scene = _state_node(screen), screen.scene
    if not scene:
        return
    if node and node.path:
        screen.controller.execute(f"why {node.path}")
    elif node and (node.permission or node.cell):
        screen.controller.attempt("why", partial(_story_of, node), partial(_tell, screen, scene.view.position))
    elif scene.view.failure:
        screen.controller.execute("why")
    else:
        screen.say("no check has failed here; to ask about a value, put the cursor on it in the store (Tab, then →)")


def _story_of(node: Node, session: Session, pulse: Pulse) -> Story:
    if node.permission:
        return why_permission(session.timeline, session.position, node.permission, pulse)
    assert node.cell
    return why_value(session.timeline, session.position, node.cell, node.text, pulse)


def _tell(screen: DebuggerScreen, position: int, story: Story) -> None:
    screen.derivation.show_story(story, position)
    screen.activate(screen.derivation)


def open_row(screen: DebuggerScreen) -> None:
    """Enter: run to a line, travel to a step, follow a reference, select a frame, or fold."""
    pane, row, scene = screen.active, screen.active.rows.cursor, screen.scene
    if not row or not scene:
        return
    node, view = row.node, scene.view
    if pane in (screen.source, screen.listing):
        until_cursor(screen)
    elif node.position is not None and node.position != view.position:
        screen.controller.travel(node.position)
    elif node.refers_to is not None and (route := view.find_object(node)):
        _follow(screen, route)
    elif pane is screen.store and row.parent and row.parent.node.key == "stack" and row.index != view.up:
        pane.rows.fold(row, False)
        screen.controller.execute(f"{'up' if row.index > view.up else 'down'} {abs(row.index - view.up)}")
    else:
        pane.toggle_fold()


def _follow(screen: DebuggerScreen, route: list[int]) -> None:
    pane, origin, store = screen.active, screen.active.rows.cursor, screen.store

    def come_back() -> None:
        pane.select(pane.rows.find_again(origin))
        screen.activate(pane)

    screen.controller.ways_back.append(come_back)
    target = store.rows.at(route)
    store.select(target)
    if not store.rows.is_open(target):
        store.toggle_fold()
    screen.activate(store)


def next_problem(screen: DebuggerScreen, direction: int) -> None:
    """Go to the next line, round the ends, that is rejected or has a check left to run time."""
    verdict, here = screen.controller.verdict, screen.source.line
    if verdict is None:
        screen.say("the check has not finished")
        return
    lines = sorted(
        {each.span.line for each in verdict.diagnostics} | {each.span.line for each in verdict.runtime_checks}
    )
    if not lines:
        screen.say("there is no static error, and no check is left to run time")
        return
    ordered = lines[::direction]
    go_to_line(screen, next((line for line in ordered if (line - here) * direction > 0), ordered[0]))


def go_to_line(screen: DebuggerScreen, line: int) -> None:
    screen.source.go_to(line)
    screen.activate(screen.source)


def ask_command(screen: DebuggerScreen, text: str = "") -> None:
    def answered(command: str) -> None:
        word = command.strip()
        if word in ("q", "quit", "exit"):
            screen.app.exit()
        elif word.isdecimal() and len(word) < 10:
            go_to_line(screen, max(1, int(word)))
        elif word:
            screen.send(word)

    def complete(text: str) -> list[str]:
        session, scene = screen.controller.session, screen.scene
        return completions(session, scene.view, text) if session and scene and not screen.controller.runner.busy else []

    screen.prompt.ask(Question(":", answered, complete), text)


def ask_search(screen: DebuggerScreen) -> None:
    def answered(text: str) -> None:
        if text:
            screen.source.search(text)
        find(screen, 0 if text else 1)

    screen.prompt.ask(Question("/", answered))


def find(screen: DebuggerScreen, direction: int) -> None:
    screen.active = screen.source
    if found := screen.source.find(direction):
        screen.say(f"match {found[0]:,} of {found[1]:,}; > goes to the next, < to the previous")
    else:
        screen.say("not found" if screen.source.sought else "press / to say what to search for", "assumed")


def go_on(screen: DebuggerScreen) -> None:
    """Double the limit on steps, and continue."""
    limit = screen.scene.view.limit if screen.scene else None
    if limit and limit.which == "steps":
        screen.send(f"set max-steps {max(1, 2 * limit.step)}")
        screen.send("continue")
    else:
        screen.say("the run is not at its limit on steps")


def _cursor_line(screen: DebuggerScreen) -> int:
    node = screen.listing.node if screen.active is screen.listing else None
    return node.span.line if node and node.span else screen.source.line


def _state_node(screen: DebuggerScreen) -> Node | None:
    return screen.active.node if screen.active in (screen.store, screen.permissions) else None
