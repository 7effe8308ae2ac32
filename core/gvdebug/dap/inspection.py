"""What an editor sees while the run is stopped: frames, scopes, variables and the values of paths."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gvdebug.dap.breakpoints import data_id
from gvdebug.dap.debuggee import Debuggee
from gvdebug.dap.places import Conventions
from gvdebug.dap.wire import Arguments, Json, RequestError
from gvdebug.engine.outline import Lazy, Mark, Node
from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.protocol import Slot
from gvdebug.engine.report import brief
from gvdebug.engine.view import View
from gvdebug.errors import CommandError
from gvdebug.text.display import count, printable, shorten

PAGE = 100
"""Longer lists of variables come in pages: the client's if it has paging, and otherwise ranges to unfold."""

# For a client that asks for all the frames of a runaway recursion at once.
_FRAMES_AT_ONCE = 1000
_SIGNS = {Mark.HOLDS: "✓", Mark.FAILS: "✗", Mark.ASSUMED: "?", Mark.OPEN: "○"}


class _Variable(NamedTuple):
    name: str
    value: str
    below: "Callable[[], Sequence[_Variable]] | None" = None
    size: int = 0
    """How many are below it, where that costs nothing to know."""
    path: str | None = None
    depth: int = 0
    """That of the frame in which `path` has its meaning, or 0 for any."""
    type: str = ""
    evaluates: bool = True
    """Whether `path` has a value in the frame whose scope this is."""


class _Container:
    def __init__(self, make: Callable[[], Sequence[_Variable]], client_pages: bool) -> None:
        self._make = make
        self.client_pages = client_pages
        self.served: dict[str, _Variable] = {}

    @cached_property
    def variables(self) -> Sequence[_Variable]:
        variables = self._make()
        return variables if self.client_pages else _in_ranges(variables, 0, len(variables))


class Inspection:
    """One stop. Its `variablesReference`s come from `references`, so that those of an earlier stop are refused."""

    def __init__(self, debuggee: Debuggee, conventions: Conventions, references: Iterator[int]) -> None:
        self._debuggee = debuggee
        self._conventions = conventions
        self._references = references
        self._containers: dict[int, _Container] = {}
        self._view = View(debuggee.session)

    def frame_up(self, arguments: Arguments) -> int:
        """How many calls out from the innermost the `frameId` is."""
        frame = arguments.get("frameId", 1)
        if not 1 <= frame <= len(self._view.frames):
            raise RequestError(f"there is no frame {frame} at this stop")
        return frame - 1

    def stack_trace(self, arguments: Arguments) -> Json:
        total, start, levels = len(self._view.frames), arguments.count("startFrame"), arguments.count("levels")
        stop = min(total, start + (levels or _FRAMES_AT_ONCE))
        frames = [self._frame(up) for up in range(start, stop)]
        if stop < total and not levels:
            label = f"{count(total - stop, 'more frame')}: `up N` in the console reaches them"
            frames.append({"id": stop + 1, "name": label, "line": 0, "column": 0, "presentationHint": "label"})
        return {"stackFrames": frames, "totalFrames": total}

    def scopes(self, arguments: Arguments) -> Json:
        arguments.need("frameId", int)
        view, up = self._view, self.frame_up(arguments)
        objects, innermost = view.program.objects(view.state), len(view.frames)
        scopes = (
            ("Variables", self._slots(view.frames[up].slots(), "", innermost - up)),
            ("Heap", Lazy(len(objects), lambda index: self._object(objects[index]))),
            (self._debuggee.session.language.permissions_title, _rows(view.permissions, innermost, up == 0)),
            ("Derivation", _rows([view.derivation] if view.derivation else [], innermost, up == 0)),
        )
        found = [{"name": name, "expensive": False, **self._reference(_group(name, rows))} for name, rows in scopes]
        found[0]["presentationHint"] = "locals"
        return {"scopes": found}

    def variables(self, arguments: Arguments) -> Json:
        container = self._container(arguments)
        variables = container.variables
        if arguments.get("filter", "") == ("named" if container.client_pages else "indexed"):
            return {"variables": []}
        start, most = arguments.count("start"), arguments.count("count")
        page = variables[start : start + most if most else None]
        seen: Counter[str] = Counter()
        found = []
        for variable in page:
            # Clients tell the children of one container apart by name.
            seen[variable.name] += 1
            name = printable(variable.name) + (f" ({seen[variable.name]})" if seen[variable.name] > 1 else "")
            container.served[name] = variable
            named = {"evaluateName": variable.path} if variable.path and variable.evaluates else {}
            found.append({"name": name, "value": printable(variable.value), **named, **self._details(variable)})
        return {"variables": found}

    def evaluate(self, text: str, up: int) -> Json:
        """The value of a path. Raises `CommandError` or `RequestError` if it has none here."""
        # An editor hovers over the source's own spelling, and a path follows pointers by itself.
        view, path = self._view, Path.parse(text.replace("->", "."))
        slot = path.read(view.program, view.state, up)
        if isinstance(slot, Unreadable):
            raise RequestError(slot.reason)
        variable = self._slot(slot, str(path), len(view.frames) - up)
        return {"result": printable(variable.value), **self._details(variable)}

    def data_breakpoint_info(self, arguments: Arguments) -> Json:
        view, name = self._view, arguments.need("name", str)
        path: str | None = name
        if arguments.count("variablesReference"):
            variable = self._container(arguments).served.get(name)
            path, depth = (variable.path, variable.depth) if variable else (None, 0)
        else:
            depth = len(view.frames) - self.frame_up(arguments) if arguments.get("frameId", 0) else 0
        try:
            parsed = Path.parse(path or "", permission=True)
        except CommandError:
            parsed = None
        if parsed is None or (len(parsed.names) == 1 and "#" in parsed.names[0] and not parsed.permission):
            return {"dataId": None, "description": f"`{shorten(name, 60)}` is not a variable, a field or a permission"}
        return {"dataId": data_id(str(parsed), depth), "description": str(parsed), "accessTypes": ["write"]}

    def _frame(self, up: int) -> Json:
        view = self._view
        source, frame = view.program.source, view.frames[up]
        end = len(source.text.rstrip())
        span = (frame.span if up else view.span) or source.span(end, end)
        place = self._conventions.range_out(source, span)
        return {"id": up + 1, "name": printable(frame.name), "source": self._debuggee.source, **place}

    def _container(self, arguments: Arguments) -> _Container:
        reference = arguments.need("variablesReference", int)
        if reference not in self._containers:
            raise RequestError(f"there is no `variablesReference` {reference} at this stop")
        return self._containers[reference]

    def _details(self, variable: _Variable) -> Json:
        typed = {"type": printable(variable.type)} if variable.type and self._conventions.shows_types else {}
        return {**typed, **self._reference(variable)}

    def _reference(self, variable: _Variable) -> Json:
        if variable.below is None:
            return {"variablesReference": 0}
        reference, paged = next(self._references), self._conventions.pages_variables and variable.size > PAGE
        self._containers[reference] = _Container(variable.below, paged)
        return {"variablesReference": reference, **({"indexedVariables": variable.size} if paged else {})}

    def _slots(self, slots: Sequence[Slot], prefix: str | None, depth: int) -> Sequence[_Variable]:
        def variable(index: int) -> _Variable:
            slot = slots[index]
            return self._slot(slot, None if prefix is None or slot.hidden else prefix + slot.name, depth)

        return Lazy(len(slots), variable)

    def _slot(self, slot: Slot, path: str | None, depth: int) -> _Variable:
        program, state = self._view.program, self._view.state
        fields = self._slots(program.fields(state, slot.value), path and f"{path}.", depth)
        below = (lambda: fields) if len(fields) else None
        return _Variable(slot.name, brief(program, state, slot.value), below, len(fields), path, depth, slot.note)

    def _object(self, value: Any) -> _Variable:
        name = brief(self._view.program, self._view.state, value)
        variable = self._slot(Slot(name, value, (0, name)), name, 0)
        fields = variable.below() if variable.below else ()
        shown = [f"{each.name} = {each.value}" for each in fields[:4]] + ["…"] * (len(fields) > 4)
        return variable._replace(value=shorten(f"{{{', '.join(shown)}}}", 120))


def _group(name: str, variables: Sequence[_Variable]) -> _Variable:
    return _Variable(name, "", lambda: variables, len(variables))


def _rows(nodes: Sequence[Node], depth: int, selected: bool) -> Sequence[_Variable]:
    """The paths in a pane are those of the innermost frame, which is at `depth` and may not be the one `selected`."""
    return Lazy(len(nodes), lambda index: _row(nodes[index], depth, selected))


def _row(node: Node, depth: int, selected: bool) -> _Variable:
    """A judgement goes by its rule, and any other row by its text."""
    name = " ".join(filter(None, (_SIGNS.get(node.mark), node.rule or node.text)))
    value = f"{node.text}  ({node.note})" if node.rule and node.note else node.text if node.rule else node.note
    below = (lambda: _rows(node.children, depth, selected)) if node.has_children else None
    size = 0 if callable(node.below) else len(node.below)
    return _Variable(name, value, below, size, node.path, depth, evaluates=selected and not node.permission)


def _in_ranges(variables: Sequence[_Variable], start: int, stop: int) -> Sequence[_Variable]:
    """Those from `start` to `stop`, or at most `PAGE` ranges that hold them."""
    if stop - start <= PAGE:
        return variables[start:stop]
    size = PAGE
    while stop - start > size * PAGE:
        size *= PAGE

    def part(first: int) -> _Variable:
        last = min(stop, first + size)
        return _Variable(f"[{first + 1}..{last}]", "", lambda: _in_ranges(variables, first, last))

    return [part(first) for first in range(start, stop, size)]
