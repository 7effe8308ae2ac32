"""What the dialogs hold: problems, breakpoints, a recording, rewritings and rule cards."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from gvdebug.engine.registry import RuleCard, rule_cards
from gvdebug_tui.app.dialogs import WIDEST, Dialog, Item
from gvdebug_tui.app.handlers import go_to_line
from gvdebug_tui.app.ink import Ink

if TYPE_CHECKING:
    from gvdebug_tui.app.screen import DebuggerScreen

_BLANK = Item([], [])
_PREMISE_GAP = " " * 4


def heading(text: str) -> Item:
    return Item([(text, "rule")], [])


def offer(screen: DebuggerScreen, title: str, items: Sequence[Item], if_none: str, selected: int | None = None) -> None:
    def then_redraw(choose: Callable[[], object]) -> None:
        choose()
        screen.redraw()

    if items:
        wrapped = [item._replace(choose=item.choose and partial(then_redraw, item.choose)) for item in items]
        screen.app.push_screen(Dialog(title, wrapped, selected=selected))
    else:
        screen.say(if_none)


def problems(screen: DebuggerScreen) -> None:
    verdict = screen.controller.verdict
    if verdict is None or screen.controller.errors:
        screen.say("the check has not finished")
        return

    def show(line: int) -> None:
        screen.derivation.switch("static")
        go_to_line(screen, line)

    def item(sign: str, role: str, line: int, text: str) -> Item:
        return Item([(f"{sign} ", role), (f"line {line:<5}", "dim")], [(text, "")], partial(show, line))

    signs = {"error": ("✗", "fails"), "warning": ("!", "assumed")}
    items = [
        item(*signs[each.severity], each.span.line, f"{each.rule}: {each.message}") for each in verdict.diagnostics
    ]
    items += [item("?", "assumed", goal.span.line, goal.text) for goal in verdict.runtime_checks]
    offer(screen, "Errors and run-time checks", items, "there is no static error, and no check is left to run time")


def breakpoints(screen: DebuggerScreen) -> None:
    session = screen.controller.session
    items = []
    for point in session.breakpoints if session else ():
        sign, switch = ("● ", "disable") if point.enabled else ("○ ", "enable")
        items += [
            Item([(sign, "breakpoint"), (str(point), "")], []),
            Item([("    ", "")], [(switch, "")], partial(screen.send, f"{switch} {point.number}")),
            Item([("    ", "")], [("delete", "")], partial(screen.send, f"delete {point.number}")),
        ]
    offer(screen, "Breakpoints", items, "there are no breakpoints; b sets one at the cursor")


def history(screen: DebuggerScreen) -> None:
    """Notes, marks, and the commands of the recording that was opened or else of this session."""
    session = screen.controller.session
    if not session:
        return

    def item(step: int, text: str, command: str = "") -> Item:
        return Item([(f"  step {step:<11,}", "dim")], [(text, "")], partial(screen.send, command or f"goto {step}"))

    entries = enumerate(session.script or session.log, 1)
    sections = {
        "Notes": [item(note.step, note.text) for note in session.notes],
        "Marks": [item(step, name) for name, step in session.marks.items()],
        "The recording's commands" if session.script else "Commands": [
            item(entry.step, str(entry), f"play {k}" if session.script else "") for k, entry in entries
        ],
    }
    items = [each for title, rows in sections.items() if rows for each in (heading(title), *rows)]
    played = len(items) - len(session.script) + session.played - 1 if session.played else None
    offer(screen, "Notes, marks and commands", items, "there is no note, mark or command yet", played)


def rewritings(screen: DebuggerScreen) -> None:
    session = screen.controller.session
    if not session:
        return
    applied = session.options.rewrite or 0

    def item(number: int, text: str) -> Item:
        lead = [("▶ " if number == applied else "  ", "holds"), (f"{number or '':<3}", "key")]
        return Item(lead, [(text, "")], partial(screen.send, f"rewrite {number or 'none'}"))

    items = [
        item(k, f"line {choice.span.line}: {session.source.excerpt(choice.span, 40)}  ⇝  {choice.text}")
        for k, choice in enumerate(session.original.choices, 1)
    ]
    items = [item(0, "the program as it is written"), *items] if items else []
    offer(screen, "Restart under a rewriting", items, "this program offers no rewriting", applied)


def rule_card(screen: DebuggerScreen) -> None:
    """Of the judgement under the derivation's cursor, or else of the next step."""
    pane, cards = screen.derivation, rule_cards(screen.controller.subject.language)
    pointed = screen.active is pane or pane.tab == "static"
    path = pane.rows.cursor.path() if pane.rows.cursor and pointed else []
    rules = [*(row.node.rule for row in reversed(path)), (screen.scene and screen.scene.view.rule) or ""]
    found = next(filter(None, ([cards[name] for name in rule.split(" / ") if name in cards] for rule in rules)), None)
    if found:
        width = min(screen.size.width, WIDEST) - 6
        items = [item for card in found for item in _card(card, screen.source.ink, width)]
        screen.app.push_screen(Dialog("Rule", [*items, _BLANK], closing_key="r"))
    else:
        screen.say("there is no rule to show here")


def _card(card: RuleCard, ink: Ink, width: int) -> list[Item]:
    """The premises over a bar, as many to a line as fit."""
    room = width - ink.cells(card.name) - 1
    above: list[str] = []
    for premise in card.premises:
        if above and ink.cells(above[-1] + _PREMISE_GAP + premise) <= room:
            above[-1] += _PREMISE_GAP + premise
        else:
            above.append(premise)
    below = card.conclusion.split("\n")
    bar = max(1, min(room, max(map(ink.cells, (*above, *below))) + 2))
    margin = max(0, (room - bar) // 2)

    def centred(text: str) -> Item:
        return Item([(" " * max(0, margin + (bar - ink.cells(text)) // 2), "")], [(text, "")])

    rule = Item([(" " * margin + "─" * bar + " ", ""), (card.name, "rule")], [])
    note = [_BLANK, Item([(" ", "")], [(card.note, "dim")])] if card.note else []
    return [_BLANK, *map(centred, above), rule, *map(centred, below), *note]
