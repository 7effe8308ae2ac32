"""The commands that set and manage breakpoints."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gvdebug.engine.breakpoints import Breakpoint, parse_breakpoint, parse_watchpoint
from gvdebug.engine.reply import Answer
from gvdebug.engine.timeline import Pulse

if TYPE_CHECKING:
    from gvdebug.engine.session import Session


def break_(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    """With no place, the line of the step about to be taken."""
    if session.span and argument.split()[:1] in ([], ["if"]):
        argument = f"{session.span.line} {argument}"
    point = parse_breakpoint(argument, session.program)
    asked = argument.split()[0]
    moved = point.line and point.line != int(asked)
    return _add(session, point, f"no step stands on line {asked}" if moved else "")


def watch(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    point = parse_watchpoint(argument)
    unreadable = point.bind(session.timeline, session.position, session.up)
    return _add(session, point, unreadable.reason if unreadable else "")


def delete(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    points = session.breakpoints.select(argument)
    for point in points:
        session.breakpoints.remove(point)
    return _done("deleted", points)


def disable(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _switch(session, argument, enabled=False)


def enable(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    return _switch(session, argument, enabled=True)


def _add(session: Session, point: Breakpoint, remark: str) -> Answer:
    session.breakpoints.add(point)
    said = f"{point}: {remark}" if remark else str(point)
    return Answer((said,), {"breakpoint": point.number, "message": said}, breakpoint=point)


def _switch(session: Session, argument: str, enabled: bool) -> Answer:
    points = session.breakpoints.select(argument)
    for point in points:
        point.enabled = enabled
    return _done("enabled" if enabled else "disabled", points)


def _done(verb: str, points: list[Breakpoint]) -> Answer:
    return Answer(tuple(f"{verb} {point}" for point in points) or ("there are no breakpoints",))
