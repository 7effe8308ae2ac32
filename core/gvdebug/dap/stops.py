"""Telling an editor why the run stands where it does."""

from gvdebug.dap.wire import Json, RequestError
from gvdebug.engine.reply import Answer
from gvdebug.engine.session import Session
from gvdebug.engine.timeline import Pulse
from gvdebug.text.display import count, printable

# Those of `gvdebug run`.
EXIT_CODES = {"finished": 0, "failed": 1, "limit": 4}

_REASONS = {"method": "function breakpoint", "watch": "data breakpoint"}


def stop_reason(session: Session, answer: Answer, otherwise: str) -> Json:
    """The part of a `stopped` event that says why."""
    if session.status in ("failed", "limit"):
        name, message = _exception(session)
        return {"reason": "exception", "description": name, "text": printable(message)}
    if answer.interrupted:
        return {"reason": "pause"}
    if answer.breakpoint:
        return {"reason": _REASONS.get(answer.breakpoint.kind, "breakpoint"), "description": printable(answer.lines[0])}
    if session.status == "finished":
        return {"reason": otherwise, "description": ending(session)}
    return {"reason": otherwise}


def ending(session: Session) -> str:
    """One line on a run that goes no further."""
    if session.status == "finished":
        result = session.program.result(session.state)
        return f"finished after {count(session.position, 'step')}" + (f", with {result}" if result else "")
    name, message = _exception(session)
    place = session.failure.span if session.failure else session.span
    step = session.failure.step if session.failure else session.position
    return f"{name} at step {step:,}" + (f", line {place.line}" if place else "") + f": {message}"


def exception_info(session: Session, pulse: Pulse) -> Json:
    """The premise and its causes are in `description`, which every client shows, and again in `details`."""
    failure = session.failure
    if session.limit:
        return {
            "exceptionId": f"limit on {session.limit.which}",
            "description": session.limit.message,
            "breakMode": "always",
        }
    if failure is None:
        raise RequestError("no check has failed here")
    stuck = failure.stuck
    facts = (("premise", stuck.condition), ("wanted", stuck.wanted), ("found", stuck.found))
    premise = [f"{label}: {text}" for label, text in facts if text]
    told = session.execute("why", pulse).answer.lines
    causes = ["why:" if told[0] == stuck.message else f"why: {told[0]}", *told[1:]] if told != (stuck.message,) else []
    return {
        "exceptionId": failure.rule or stuck.premise,
        "description": printable("\n".join([stuck.message, *premise, *causes])),
        "breakMode": "always",
        "details": {"typeName": stuck.premise, "message": printable(stuck.condition)},
    }


def _exception(session: Session) -> tuple[str, str]:
    if session.failure:
        return f"{session.failure.rule or 'the run'} failed", session.failure.message
    return "a limit was reached", session.limit.message if session.limit else ""
