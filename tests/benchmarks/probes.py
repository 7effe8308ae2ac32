"""Single measurements. Each runs in a process of its own, so that its peak memory is its own, and prints JSON."""

import gc
import json
import random
import resource
import sys
from pathlib import Path
from time import perf_counter

import gvdebug
from gvdebug.engine.causes import why_value

SEEKS = 400


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def timed(session, command):
    """The steps that a move passed, and its seconds."""
    before, began = session.position, perf_counter()
    session.execute(command)
    return abs(session.position - before), perf_counter() - began


def rate(session, command):
    steps, seconds = timed(session, command)
    return steps / seconds


def p99(seconds):
    return 1000 * sorted(seconds)[len(seconds) * 99 // 100]


def history(path):
    """A whole run with its history, then seeks within it, and a `why` that must search all of it."""
    session = gvdebug.open_session(path)
    steps, seconds = timed(session, "continue")
    answer = {"steps": steps, "rate": steps / seconds, "megabytes": peak_megabytes()}
    began = perf_counter()
    why_value(session.timeline, steps, (0, "a cell that no step writes"), "")
    answer["why"] = (perf_counter() - began) / seconds
    gotos, backs = [], []
    for position in random.Random(0).sample(range(1, steps), SEEKS):
        gotos.append(timed(session, f"goto {position}")[1])
        backs.append(timed(session, "reverse-step")[1])
    return {**answer, "goto": p99(gotos), "back": p99(backs)}


def counting():
    """`why` where every turn of a loop is a cause, against the run itself."""
    session = gvdebug.session_from_text("int i; while (i < 700000) { i := i + 1; }", "vl")
    _, seconds = timed(session, "continue")
    return timed(session, "why i")[1] / seconds


def no_history(path):
    program = gvdebug.open_session(path).program
    gc.disable()
    state = program.start
    while state is not None:
        state = program.step(state)
    return {"megabytes": peak_megabytes()}


def stopping(path):
    """Whole runs under a breakpoint and a watchpoint whose condition never holds, forwards and then backwards."""
    rates = {}
    for kind in ("break", "watch"):
        session = gvdebug.open_session(path)
        first_line = session.span.line
        while not any(session.program.fields(session.state, each) for each in session.program.objects(session.state)):
            session.execute("step")
        program, state = session.program, session.state
        owner = next(each for each in program.objects(state) if program.fields(state, each))
        field = f"{program.show(state, owner)}.{program.fields(state, owner)[0].name}"
        session.execute(f"{kind} {first_line if kind == 'break' else field} if 0 = 1")
        rates[kind] = rate(session, "continue")
        rates[f"reverse {kind}"] = rate(session, "reverse-continue")
    return rates


def growth(path, max_steps):
    """The time to load and run a program as `gvdebug run` does, once its language is imported."""
    gc.disable()
    gvdebug.session_from_text("", Path(path).suffix)
    began = perf_counter()
    gvdebug.open_session(path, options=gvdebug.Options(int(max_steps))).execute("continue")
    return {"seconds": perf_counter() - began, "megabytes": peak_megabytes()}


if __name__ == "__main__":
    probe = {each.__name__: each for each in (history, counting, no_history, stopping, growth)}[sys.argv[1]]
    print(json.dumps(probe(*sys.argv[2:])))
