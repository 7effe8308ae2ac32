"""The launched program or recording."""

from pathlib import Path

from gvdebug.api import is_recording, open_session
from gvdebug.dap.places import RECORDED_SOURCE, Conventions, path_in, same_file
from gvdebug.dap.wire import Arguments, Json, RequestError
from gvdebug.engine.session import Options
from gvdebug.engine.timeline import Pulse
from gvdebug.errors import Rejected
from gvdebug.limits import DEFAULT_MAX_STEPS
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.display import printable

# A program with thousands of errors should not fill the editor's dialog.
_DIAGNOSTICS_LISTED = 10


class Debuggee:
    """Raises `RequestError` or `InputError` for a launch that cannot be carried out."""

    def __init__(self, launch: Arguments, conventions: Conventions, pulse: Pulse) -> None:
        program = launch.get("program", "")
        if not program:
            raise RequestError("`program` is missing: set it to the path of a program or a recording")
        self.path: Path = path_in(program, path_in(launch.get("cwd", "")))
        self.recorded = is_recording(self.path)
        self.debugging = not launch.get("noDebug", False)
        self.stop_on_entry = launch.get("stopOnEntry", self.recorded) and self.debugging
        self.stop_at_end = launch.get("stopAtEnd", self.recorded) and self.debugging
        self._conventions = conventions
        options = Options(
            launch.count("maxSteps", DEFAULT_MAX_STEPS), launch.optional("rewrite", int), launch.get("monitor", False)
        )
        try:
            self.session = open_session(self.path, launch.optional("language", str), options, pulse)
        except Rejected as rejected:
            raise RequestError(self._listed(rejected.diagnostics)) from None
        if not self.debugging and len(self.session.breakpoints):
            # Those of a recording.
            self.session.execute("delete")

    @property
    def warnings(self) -> list[str]:
        """What was found wrong while loading, and does not prevent a run."""
        session = self.session
        said = [f"{self.path.name}: warning: {each}" for each in session.source.warnings]
        return said + ([self._listed(tuple(session.program.diagnostics))] if session.program.diagnostics else [])

    @property
    def source(self) -> Json:
        if self.recorded:
            name, origin = printable(self.session.source.name), f"the recording {self.path.name}"
            return {"name": name, "sourceReference": RECORDED_SOURCE, "origin": origin}
        return {"name": self.path.name, "path": self._conventions.path_out(self.path)}

    def is_source(self, source: Path | int) -> bool:
        """Whether a file or a `sourceReference` is the program."""
        if isinstance(source, int):
            return self.recorded and source == RECORDED_SOURCE
        return not self.recorded and same_file(source, self.path)

    def select_frame(self, up: int) -> None:
        distance = up - self.session.up
        if distance:
            self.session.execute(f"up {distance}" if distance > 0 else f"down {-distance}")

    def _listed(self, diagnostics: tuple[Diagnostic, ...]) -> str:
        lines = [
            f"{self.path.name}:{each.span.line}:{each.span.column}: {each.severity} ({each.rule}): {each.message}"
            for each in diagnostics[:_DIAGNOSTICS_LISTED]
        ]
        more = len(diagnostics) - _DIAGNOSTICS_LISTED
        return "\n".join(lines + [f"and {more:,} more"] * (more > 0))


def source_in(source: Arguments) -> Path | int:
    """The `sourceReference` of a client's `Source`, or else its file."""
    path = source.get("path", "")
    if reference := source.count("sourceReference"):
        return reference
    if not path:
        raise RequestError("`source` needs a `path` or a `sourceReference`")
    return path_in(path)
