"""The table of actions. Keys, clicks, the footer, the palette and the help are all made from it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from textual import events

from gvdebug.engine.commands import COMMANDS, Command
from gvdebug_tui.app import handlers, menus, saving
from gvdebug_tui.app.dialogs import Dialog, Item, Palette
from gvdebug_tui.app.panes.pane import Label

if TYPE_CHECKING:
    from gvdebug_tui.app.screen import DebuggerScreen

Handler: TypeAlias = Callable[["DebuggerScreen"], object]


class Action(NamedTuple):
    name: str
    keys: str
    """Characters, or Textual's names for other keys, separated by spaces. The first is the one that is shown."""
    summary: str
    run: Handler
    waits: bool = True
    """Whether it waits for a move to end. The others act on the screen as it is, and queue their commands."""

    @property
    def key_names(self) -> list[str]:
        return [
            _KEY_NAMES.get(key, key if len(key) == 1 else key.title().replace("+", "-")) for key in self.keys.split()
        ]


_KEY_NAMES = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}
_SUMMARIES = {command.name: command.summary for command in COMMANDS}


def _command(command: str, keys: str, summary: str = "") -> Action:
    return Action(command, keys, summary or _SUMMARIES[command], lambda screen: screen.controller.execute(command))


def _view(name: str, keys: str, summary: str, run: Handler) -> Action:
    return Action(name, keys, summary, run, waits=False)


def _cursor(how: str, keys: str, summary: str) -> Action:
    return _view(f"cursor-{how}", keys, summary, partial(handlers.move_cursor, how=how))


def _help(screen: DebuggerScreen) -> None:
    items: list[Item] = []
    for title, group in GROUPS.items():
        items += [menus.heading(title), *(_action_item(screen, action) for action in group), Item([], [])]
    items += [menus.heading("Commands, at the : prompt"), *(_command_item(screen, each, 28) for each in COMMANDS)]
    screen.app.push_screen(Dialog("Help", items, closing_key="?"))


def _palette(screen: DebuggerScreen) -> None:
    items = [_action_item(screen, each) for each in ACTIONS if each not in GROUPS["The cursor"]]
    items += [_command_item(screen, each, 16) for each in COMMANDS if each.name not in BY_NAME]
    screen.app.push_screen(Palette(items))


def _action_item(screen: DebuggerScreen, action: Action) -> Item:
    name = [(f"  ({action.name})", "dim")] if action.name in _SUMMARIES else []
    keys = f"  {'  '.join(action.key_names):<18}"
    return Item([(keys, "key")], [(action.summary, ""), *name], partial(screen.perform, action.name))


def _command_item(screen: DebuggerScreen, command: Command, width: int) -> Item:
    def ask() -> None:
        handlers.ask_command(screen, f"{command.name} ")
        screen.redraw()

    short = [(f"  ({', '.join(command.short)})", "dim")] if command.short else []
    return Item([(f"  {':' + command.usage:<{width}}  ", "key")], [(command.summary, ""), *short], ask)


GROUPS = {
    "Moving: a capital letter goes backwards": (
        _command("step", "s", "apply one rule"),
        _command("reverse-step", "S", "undo one rule"),
        _command("next", "n"),
        _command("reverse-next", "N"),
        _command("finish", "f"),
        _command("reverse-finish", "F"),
        _command("continue", "c"),
        _command("reverse-continue", "C"),
        _view("until", "u", "run to the cursor's line", handlers.until_cursor),
        _view("reverse-until", "U", "go back to that line", partial(handlers.until_cursor, command="reverse-until")),
        _command("goto end", "e", "go to the end or the failure, past breakpoints"),
        _command("goto 0", "E", "go to the start"),
        _command("play", "p", "play the recording's next command"),
        _command("reverse-play", "P"),
        Action("more", "M", "at the limit on steps, double it and go on", handlers.go_on),
        Action("rewritings", "i", "choose a rewriting to run instead", menus.rewritings),
        _view("escape", "escape", "interrupt a move; restore the panes; clear the search", handlers.escape),
        _view("interrupt", "ctrl+c", "interrupt a move; twice, quit", handlers.interrupt),
    ),
    "Stopping and asking": (
        _view("breakpoint", "b", "set or remove a breakpoint; on a cell, a watchpoint", handlers.toggle_breakpoint),
        Action("breakpoints", "B", "list the breakpoints", menus.breakpoints),
        Action("why", "w", "ask why: of the failure, or of a cell or a permission", handlers.why),
        Action("open", "enter", "run to the line, travel to the step, follow the reference", handlers.open_row),
        Action("back", "backspace W", "come back from there", lambda screen: screen.controller.come_back()),
        Action("pin", "d", "display a cell at the top of the store, or stop doing so", handlers.toggle_display),
        _command("up", "-"),
        _command("down", "+"),
        _view("command", ":", "type a command, with history and Tab completion", handlers.ask_command),
    ),
    "Derivations": (
        _view("step-tab", "1", "show the derivation of the next step", partial(handlers.show_tab, tab="step")),
        _view("static-tab", "2", "show the static one of the cursor's line", partial(handlers.show_tab, tab="static")),
        _view("why-tab", "3", "show the last causes", partial(handlers.show_tab, tab="why")),
        _view("output-tab", "4", "show what commands printed", partial(handlers.show_tab, tab="output")),
        _view("premise", "x", "go to the next premise evaluated", partial(handlers.walk_premises, forwards=True)),
        _view("reverse-premise", "X", "go to the premise before", partial(handlers.walk_premises, forwards=False)),
        Action("rule", "r", "show the rule as its paper states it", menus.rule_card),
        _view("problems", "v", "list the static errors and the run-time checks", menus.problems),
        _view("problem", "]", "go to the next of them", partial(handlers.next_problem, direction=1)),
        _view("reverse-problem", "[", "go to the previous one", partial(handlers.next_problem, direction=-1)),
    ),
    "Panes": (
        _view("pane", "tab", "go to the next pane", partial(handlers.next_pane, direction=1)),
        _view("reverse-pane", "shift+tab", "go to the previous pane", partial(handlers.next_pane, direction=-1)),
        _view("maximise", "z", "maximise the pane, or restore it", handlers.maximise),
        _view("translation", "t", "show or hide the translation beside the source", handlers.toggle_translation),
        _view("search", "/", "search the source", handlers.ask_search),
        _view("match", ">", "go to the next match", partial(handlers.find, direction=1)),
        _view("reverse-match", "<", "go to the previous match", partial(handlers.find, direction=-1)),
        _view("current", ".", "scroll back to the next step", handlers.to_current),
        _view("theme", "T", "switch between light and dark", lambda screen: screen.debugger.switch_theme()),
    ),
    "The cursor": (
        _cursor("up", "up k", "up a row"),
        _cursor("down", "down j", "down a row"),
        _cursor("left", "left h", "fold the row, or go to its parent"),
        _cursor("right", "right l", "unfold the row, or go into it"),
        _view("fold", "space", "fold or unfold the row", lambda screen: screen.active.toggle_fold()),
        _cursor("pageup", "pageup ctrl+b", "up a page"),
        _cursor("pagedown", "pagedown ctrl+f", "down a page"),
        _cursor("home", "home g", "to the first row"),
        _cursor("end", "end G", "to the last row"),
    ),
    "Sharing": (
        _view("note", "a", "annotate this position", partial(handlers.ask_command, text="note ")),
        _view("mark", "m", "name this position", partial(handlers.ask_command, text="mark ")),
        Action("history", "L", "list the notes, marks and commands", menus.history),
        Action("record", "R ctrl+s", "save a recording of the session", saving.record),
        Action("copy", "y", "copy a report in Markdown", saving.copy_report),
        Action("export", "o", "export a report, LaTeX, a graph of the heap or this screen", saving.export),
    ),
    "The app": (
        _view("palette", "! ctrl+p", "find an action by name", _palette),
        _view("help", "?", "list the keys and the commands", _help),
        _view("samples", "O", "open a sample", lambda screen: screen.debugger.show_samples()),
        _view("suspend", "ctrl+z", "suspend to the shell", lambda screen: screen.app.action_suspend_process()),
        _view("quit", "q ctrl+q", "quit", lambda screen: screen.app.exit()),
    ),
}

ACTIONS = tuple(action for group in GROUPS.values() for action in group)
BY_NAME = {action.name: action for action in ACTIONS}
_BY_KEY = {key: action for action in ACTIONS for key in action.keys.split()}


def for_key(event: events.Key) -> Action | None:
    return _BY_KEY.get(event.key) or (_BY_KEY.get(event.character or "") if event.is_printable else None)


def hints(screen: DebuggerScreen) -> tuple[list[list[Label]], list[list[Label]]]:
    """The two ends of the footer. What matters most in the present situation comes first."""
    controller, view, pane = screen.controller, screen.scene.view if screen.scene else None, screen.active
    session, node = controller.session, pane.node
    travels = bool(view and node and node.position not in (None, view.position))
    stepping = view is not None and not controller.runner.busy
    situational = (
        ("escape", "interrupt", controller.runner.busy),
        ("more", "go on", view and view.limit and view.limit.which == "steps"),
        ("open", "travel" if travels else "follow", travels or (node and node.refers_to is not None)),
        ("back", "return", stepping and controller.ways_back),
        ("play", "play", stepping and session and session.script),
        ("maximise", "restore", screen.maximised),
    )
    # At a failure, those hints must not push this one off a narrow screen.
    why_first = view and view.failure and screen.derivation.tab != "why" and any(each[2] for each in situational)
    wanted = (
        *situational,
        ("why", "why", stepping and why_first),
        ("step", "step", stepping),
        ("reverse-step", "back", stepping),
        ("next", "next", stepping),
        ("continue", "continue", stepping),
        ("breakpoint", "watch" if node and node.path else "break", stepping),
        ("why", "why", stepping and not why_first),
        ("translation", "translation", view and view.listing),
        ("rewritings", "rewritings", session and session.original.choices),
        ("premise", "premises", stepping),
        ("rule", "rule", stepping),
        ("pane", "pane", True),
        ("maximise", "zoom", not screen.maximised),
        ("samples", "samples", True),
        ("palette", "palette", True),
    )
    always = [_hint("command", "command"), _hint("help", "help"), _hint("quit", "quit")]
    return [_hint(name, word) for name, word, shown in wanted if shown], always


def _hint(name: str, word: str) -> list[Label]:
    return [Label(min(BY_NAME[name].key_names, key=len), "key", name), Label(f" {word}", "", name)]
