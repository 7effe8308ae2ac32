"""The big-step derivation of a run. K is its open path; what lies below a finished node is found by a seek."""

from collections.abc import Iterator, Sequence

from gvdebug.calculus import Finished, History, Mark, Node, Open, Program, Report, Source
from gvdebug.languages.rot.machine import rule_name
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.reporting import CONCLUDED, IMPLEMENTATION, OPENED, RECEIVER, RETURNS
from gvdebug.languages.rot.state import Call, Close, Frame, State, Value, open_frames
from gvdebug.languages.rot.syntax import Binding, Command, Composition, Conditional, Constant, Unit

_WIDTH = 56


def open_nodes(source: Source, state: State) -> Iterator[Open]:
    control, call = state.control, state.call
    frames = open_frames(state)
    if isinstance(control, Command):
        yield _open(source, control, state.steps, state.r, ())
    else:
        yield Open("Return", RETURNS.format(call.unit.name, show_value(state.r)), call.unit.span, state.steps, ())
        body = _body(source, call, state.steps, state.r)
        yield _open_frame(source, next(frames), [body])
    for frame in frames:
        yield _open_frame(source, frame, [])


def conclusion(state: State) -> Finished:
    main = state.call.unit
    return Finished("", f"{_claim(main)} ⇝ {show_value(state.r)}", main.span, 0, state.steps)


def premises(program: Program[State], node: Finished, history: History[State]) -> Sequence[Finished | Node]:
    """In the state before a node's last step, its frame is still in K."""
    source, last = program.source, history.state_at(node.end - 1)
    report = Report(program, last)
    if node.start == last.steps:
        return report.derivation().children
    result: Value = report.after.r
    # `main` and its command both start at 0, and only the command has a rule.
    frame = next(each for each in open_frames(last) if each.start == node.start) if node.rule else last.call
    if isinstance(frame, Call):
        unit = frame.unit
        returned = Finished("Return", RETURNS.format(unit.name, show_value(result)), unit.span, last.steps, node.end)
        return [*_earlier(source, frame), _body(source, frame, last.steps, result), returned]
    assert isinstance(frame, Close)
    final = _finished(source, _last_premise(frame), frame.last_start, node.end, frame.last_r, result)
    return [*_earlier(source, frame), final]


def _earlier(source: Source, frame: Frame) -> list[Finished | Node]:
    """The premises before the one that a frame waits for."""
    a, r = frame.command, show_value(frame.r)
    if isinstance(frame, Call) and frame.command:
        implementation = IMPLEMENTATION.format(r, frame.command.m, source.excerpt(frame.unit.body.span, _WIDTH))
        return [
            Node(RECEIVER.format(r), "", Mark.HOLDS, frame.command.span, name="non-nil"),
            Node(implementation, "", Mark.HOLDS, frame.unit.span, name="implementation"),
        ]
    if isinstance(frame, Close) and isinstance(a, Composition):
        return [_finished(source, a.a0, frame.start + 1, frame.last_start, frame.r, frame.last_r)]
    return []


def _last_premise(frame: Close) -> Command:
    a = frame.command
    if isinstance(a, Binding):
        return a.body
    assert isinstance(a, Composition | Conditional)
    return a.a0 if isinstance(a, Conditional) and not frame.r else a.a1


def _body(source: Source, call: Call, end: int, result: Value) -> Finished:
    return _finished(source, call.unit.body, call.start + 1 if call.command else 0, end, call.r, result)


def _open_frame(source: Source, frame: Frame, later: list[Finished]) -> Open:
    if frame.command:
        return _open(source, frame.command, frame.start, frame.r, [*_earlier(source, frame), *later])
    assert isinstance(frame, Call)
    return Open("", _claim(frame.unit), frame.unit.span, 0, later)


def _open(source: Source, a: Command, start: int, r: Value, below: Sequence[Finished | Node]) -> Open:
    return Open(rule_name(a), OPENED.format(show_value(r), source.excerpt(a.span, _WIDTH)), a.span, start, below)


def _finished(source: Source, a: Command, start: int, end: int, r: Value, result: Value) -> Finished:
    text = CONCLUDED.format(show_value(r), source.excerpt(a.span, _WIDTH), show_value(result))
    return Finished(rule_name(a), text, a.span, start, end, leaf=isinstance(a, Constant))


def _claim(main: Unit) -> str:
    return f"main: {main.T} → {main.U}" if main.U else "main"
