"""What a recording says about states and verdicts: only what a user can observe, sorted."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from gvdebug.engine.protocol import Program, Slot
from gvdebug.engine.timeline import Timeline
from gvdebug.engine.verdict import Verdict
from gvdebug.recording.format import Finding, SavedState, SavedVerdict


def observe(timeline: Timeline, step: int) -> SavedState:
    program, state = timeline.program, timeline.state_at(step)
    # The limit on steps is the reader's to change, so it is no part of a state.
    status = timeline.status(step).replace("limit", "paused")
    span = program.span(state)
    rule = program.rule(state) if span else None
    premise = timeline.failure.stuck.premise if timeline.failure and status == "failed" else None
    return SavedState(step, status, span.line if span else None, rule, premise, digest(program, state))


def digest(program: Program[Any], state: Any) -> str:
    text = json.dumps(observable(program, state), separators=(",", ":"))
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:16]


def observable(program: Program[Any], state: Any) -> list[Any]:
    """Frames, objects and permissions, exactly as `docs/recording-format.md` defines them."""

    def pairs(slots: Sequence[Slot]) -> list[tuple[str, str]]:
        found = []
        pending = [("", slot) for slot in slots]
        while pending:
            prefix, slot = pending.pop()
            if not slot.hidden:
                found.append((prefix + slot.name, program.show(state, slot.value)))
                if slot.inline:
                    pending += [(f"{prefix}{slot.name}.", inner) for inner in program.fields(state, slot.value)]
        return sorted(found)

    return [
        [(frame.name, pairs(frame.slots())) for frame in program.frames(state)],
        [(program.show(state, each), pairs(program.fields(state, each))) for each in program.objects(state)],
        sorted((program.label(state, cell), holder) for cell, holder in program.holdings(state)),
    ]


def summarise(verdict: Verdict) -> SavedVerdict:
    errors = (each for each in verdict.diagnostics if each.severity == "error")
    return SavedVerdict(
        "accepted" if verdict.accepted else "rejected",
        [Finding(each.span.line, each.span.column, each.rule) for each in errors],
        [Finding(each.span.line, each.span.column, each.text) for each in verdict.runtime_checks],
    )
