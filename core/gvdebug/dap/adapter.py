"""One conversation with an editor: each request, turned into commands of the session."""

import traceback
from collections.abc import Callable
from functools import cache, partial
from itertools import count

from gvdebug.dap import breakpoints, console, stops
from gvdebug.dap.breakpoints import EditorBreakpoints, Group, Wish
from gvdebug.dap.debuggee import Debuggee, source_in
from gvdebug.dap.inbox import Inbox
from gvdebug.dap.inspection import Inspection
from gvdebug.dap.places import Conventions
from gvdebug.dap.wire import Arguments, Json, Outbox, Request, RequestError
from gvdebug.engine.reply import Answer
from gvdebug.errors import GvdebugError
from gvdebug.text.display import printable, shorten

THREAD = 1

_CAPABILITIES = {
    "supportsConfigurationDoneRequest": True,
    "supportsConditionalBreakpoints": True,
    "supportsFunctionBreakpoints": True,
    "supportsDataBreakpoints": True,
    "supportsStepBack": True,
    "supportsExceptionInfoRequest": True,
    "supportsEvaluateForHovers": True,
    "supportsCompletionsRequest": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsTerminateRequest": True,
    "exceptionBreakpointFilters": [
        {
            "filter": breakpoints.CHECKS_FILTER,
            "label": "Run-time checks",
            "description": "Stop before every check that is left to run time. One that fails always stops.",
            "default": False,
        }
    ],
}
_MOVES = {
    "continue": "continue",
    "next": "next",
    "stepIn": "step",
    "stepOut": "finish",
    "stepBack": "reverse-next",
    "reverseContinue": "reverse-continue",
}
_INTERRUPTING = ("pause", "terminate", "disconnect")
_SETTING = ("setBreakpoints", "setFunctionBreakpoints", "setDataBreakpoints", "setExceptionBreakpoints")


class Adapter:
    """A handler returns the body of its response, and leaves in `_afterwards` what must follow that."""

    def __init__(self, inbox: Inbox, outbox: Outbox) -> None:
        self._inbox = inbox
        self._outbox = outbox
        self._conventions = Conventions()
        self._breakpoints = EditorBreakpoints(self._conventions)
        self._initialized = self._configured = False
        self._repeat_stop = False
        self._launched: Debuggee | None = None
        self._seen: Inspection | None = None
        self._references = count(1)
        self._console_frame = 0
        """The frame that the editor had selected at the last command of the console."""
        self._afterwards: list[Callable[[], None]] = []
        self._handlers: dict[str, Callable[[Arguments], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._launch,
            "configurationDone": self._configuration_done,
            "setBreakpoints": self._set_breakpoints,
            "setFunctionBreakpoints": partial(self._set_each, "functions", breakpoints.function_wish),
            "setDataBreakpoints": partial(self._set_each, "data", breakpoints.data_wish),
            "setExceptionBreakpoints": self._set_exception_breakpoints,
            "dataBreakpointInfo": lambda arguments: self._inspection.data_breakpoint_info(arguments),
            **{request: partial(self._start_move, command) for request, command in _MOVES.items()},
            # A pause has had its effect by the time that it is answered, or else nothing was running.
            "pause": lambda _: None,
            "threads": lambda _: {"threads": [{"id": THREAD, "name": "main"}]},
            "stackTrace": lambda arguments: self._inspection.stack_trace(arguments),
            "scopes": lambda arguments: self._inspection.scopes(arguments),
            "variables": lambda arguments: self._inspection.variables(arguments),
            "source": self._source,
            "evaluate": self._evaluate,
            "completions": lambda arguments: console.completions(arguments, self._conventions),
            "exceptionInfo": lambda _: stops.exception_info(self._debuggee.session, self._pulse),
            "terminate": lambda _: self._afterwards.append(partial(self._outbox.event, "terminated")),
            "disconnect": lambda _: None,
        }

    def run(self) -> None:
        while request := self._inbox.take():
            self._answer(request)

    def _answer(self, request: Request) -> None:
        """A request may be answered in the middle of another's move, so each has its own `_afterwards`."""
        outer, self._afterwards = self._afterwards, []
        answered = False
        try:
            body = self._handler(request)(Arguments(request.arguments))
            answered = True
            self._outbox.respond(request, body)
            for action in self._afterwards:
                action()
        except Exception as error:
            # A fault of gvdebug must not leave the editor waiting, and no request is answered twice.
            if answered:
                self._outbox.output(traceback.format_exc(), "stderr")
                self._outbox.event("terminated")
            elif isinstance(error, GvdebugError):
                self._outbox.refuse(request, str(error), show=request.command in ("launch", "attach"))
            else:
                self._outbox.output(traceback.format_exc(), "stderr")
                self._outbox.refuse(request, f"gvdebug has a fault: {error!r}", show=True)
        self._afterwards = outer

    def _handler(self, request: Request) -> Callable[[Arguments], Json | None]:
        if request.fault:
            raise RequestError(request.fault)
        if request.command not in self._handlers:
            hint = "; use `launch`" if request.command == "attach" else ""
            raise RequestError(f"gvdebug does not support the request `{shorten(request.command, 40)}`{hint}")
        if not self._initialized and request.command not in ("initialize", "disconnect"):
            raise RequestError("`initialize` must come first")
        return self._handlers[request.command]

    @property
    def _debuggee(self) -> Debuggee:
        if self._launched is None:
            raise RequestError("no program has been launched")
        return self._launched

    @property
    def _inspection(self) -> Inspection:
        self._seen = self._seen or Inspection(self._debuggee, self._conventions, self._references)
        return self._seen

    def _pulse(self, position: int) -> bool:
        """Editors ask for the threads before they can pause one. Other requests wait for the stop."""
        for request in self._inbox.take_all(["threads"]):
            self._answer(request)
        return not (self._inbox.has(_INTERRUPTING) or self._inbox.closed or self._outbox.closed)

    # Starting. The run begins when both `launch` and `configurationDone` have come, in either order.

    def _initialize(self, arguments: Arguments) -> Json:
        if self._initialized:
            raise RequestError("`initialize` may be sent only once")
        self._conventions = Conventions.of(arguments)
        self._breakpoints = EditorBreakpoints(self._conventions)
        self._initialized = True
        # Helix 25.07 takes up an adapter at its first stop, but too late to show that stop.
        self._repeat_stop = arguments.get("clientID", "") == "hx"
        self._afterwards.append(partial(self._outbox.event, "initialized"))
        return _CAPABILITIES

    def _launch(self, arguments: Arguments) -> None:
        if self._launched:
            raise RequestError("a program has been launched already")
        debuggee = self._launched = Debuggee(arguments, self._conventions, self._pulse)
        self._afterwards += [partial(self._outbox.output, warning) for warning in debuggee.warnings]
        for point in self._breakpoints.launch(debuggee):
            self._afterwards.append(partial(self._outbox.event, "breakpoint", reason="changed", breakpoint=point))
        self._afterwards += [self._begin] * self._configured

    def _configuration_done(self, arguments: Arguments) -> None:
        self._afterwards += [self._begin] * (self._launched is not None and not self._configured)
        self._configured = True

    def _begin(self) -> None:
        debuggee = self._debuggee
        session = debuggee.session
        for note in session.notes:
            self._outbox.output(f"note at step {note.step:,}: {note.text}")
        if debuggee.stop_on_entry or (debuggee.debugging and session.status in ("failed", "limit")):
            self._stopped(Answer(), "entry")
            return
        if session.position == 0 and len(session.breakpoints):
            # A move forwards never stops where it starts, so a breakpoint on the first step is met from behind.
            session.execute("goto 1")
            answer = session.execute("reverse-step").answer
            if answer.breakpoint:
                self._stopped(answer, "entry")
                return
        self._move("continue")

    # Breakpoints.

    def _set_breakpoints(self, arguments: Arguments) -> Json:
        wish = partial(breakpoints.line_wish, conventions=self._conventions)
        return self._set_each(source_in(arguments.inner("source")), wish, arguments)

    def _set_each(self, group: Group, wish: Callable[[Arguments], Wish], arguments: Arguments) -> Json:
        return {"breakpoints": self._breakpoints.replace(group, [wish(each) for each in arguments.each("breakpoints")])}

    def _set_exception_breakpoints(self, arguments: Arguments) -> Json:
        wishes = [breakpoints.filter_wish(name) for name in arguments.optional("filters", list) or ()]
        return {"breakpoints": self._breakpoints.replace("filters", wishes)}

    # Moving.

    def _start_move(self, command: str, arguments: Arguments) -> Json | None:
        self._debuggee.select_frame(0)
        # A client that moves has begun the run itself, and a late `configurationDone` must not begin it again.
        self._configured = True
        self._afterwards.append(partial(self._move, command))
        return {"allThreadsContinued": True} if command == "continue" else None

    def _move(self, command: str) -> None:
        """The debugging ends when `continue` comes to the end of the run, or the user goes on from there."""
        debuggee = self._debuggee
        session = debuggee.session
        start = session.position
        answer = self._run(command)
        stayed = session.position == start and not command.startswith("reverse")
        if session.status == "paused" or debuggee.stop_at_end:
            over = False
        elif session.span is None:
            over = stayed or command == "continue"
        else:
            over = command == "continue" and (stayed or not debuggee.debugging)
        if over:
            self._outbox.output(stops.ending(session))
            self._outbox.event("exited", exitCode=stops.EXIT_CODES[session.status])
            self._outbox.event("terminated")
        else:
            self._stopped(answer, "entry" if session.position == 0 and command == "reverse-continue" else "step")

    def _run(self, command: str) -> Answer:
        """A move, which takes up the breakpoints that are set while it runs."""
        session = self._debuggee.session
        depth = session.program.depth(session.state)
        while True:
            answer = session.execute(command, lambda at: self._pulse(at) and not self._inbox.has(_SETTING)).answer
            if not answer.interrupted or not self._pulse(session.position):
                return answer
            for request in self._inbox.take_all(_SETTING):
                self._answer(request)
            if not command.startswith("reverse"):
                # The step at which it was interrupted has not been tested, and a move does not stop at its start.
                session.execute(f"goto {session.position - 1}")
            if not command.endswith("continue"):
                # It is over the calls, or out, of the frame in which it began.
                self._debuggee.select_frame(session.program.depth(session.state) - depth)

    def _stopped(self, answer: Answer, otherwise: str) -> None:
        session = self._debuggee.session
        self._seen, self._console_frame = None, 0
        for request in self._inbox.take_all(["pause"]) if answer.interrupted else ():
            self._answer(request)
        if answer.interrupted and (self._inbox.has(_INTERRUPTING) or self._inbox.closed):
            return
        if session.status != "paused":
            self._outbox.output(stops.ending(session))
        ids = self._breakpoints.ids_of(answer.breakpoint) if answer.breakpoint else []
        hit = {"hitBreakpointIds": ids} if ids else {}
        reason = stops.stop_reason(session, answer, otherwise)
        for _ in range(2 if self._repeat_stop else 1):
            self._outbox.event("stopped", **reason, **hit, threadId=THREAD, allThreadsStopped=True)
        self._repeat_stop = False

    # Looking, and the console.

    def _source(self, arguments: Arguments) -> Json:
        debuggee = self._debuggee
        if not debuggee.is_source(arguments.count("sourceReference") or source_in(arguments.inner("source"))):
            raise RequestError("the only source is that of the program being debugged")
        return {"content": printable(debuggee.session.source.text)}

    def _evaluate(self, arguments: Arguments) -> Json:
        text, up = arguments.need("expression", str).strip(), self._inspection.frame_up(arguments)
        if arguments.get("context", "repl") != "repl":
            return self._inspection.evaluate(text, up)
        session = self._debuggee.session
        if up != self._console_frame:
            self._console_frame = up
            self._debuggee.select_frame(up)
        if console.is_path(text, session):
            return self._inspection.evaluate(text, session.up)
        answer = self._console_move(text) if console.moves(text) else session.execute(text, self._pulse).answer
        for gone in self._breakpoints.follow_session():
            point = {"id": gone, "verified": False}
            self._afterwards.append(partial(self._outbox.event, "breakpoint", reason="removed", breakpoint=point))
        return {"result": printable("\n".join(answer.lines)), "variablesReference": 0}

    def _console_move(self, text: str) -> Answer:
        """The editor does not know that this request runs the program. It is told once the command has begun."""
        tell = cache(partial(self._outbox.event, "continued", threadId=THREAD, allThreadsContinued=True))

        def pulse(position: int) -> bool:
            tell()
            return self._pulse(position)

        session = self._debuggee.session
        answer = session.execute(text, pulse).answer
        self._afterwards += [tell, partial(self._stopped, answer, "goto")]
        place = f"step {session.position:,}" + (f", line {session.span.line}: {session.rule}" if session.span else "")
        return answer._replace(lines=(*answer.lines, place))
