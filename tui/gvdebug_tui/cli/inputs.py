"""The options that the commands share, and the files that they open."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import click

from gvdebug.api import is_recording
from gvdebug.engine.protocol import Language
from gvdebug.engine.registry import language_named, language_of
from gvdebug.engine.session import Options, Session
from gvdebug.errors import InputError, Rejected, blaming
from gvdebug.limits import DEFAULT_MAX_STEPS
from gvdebug.text.decoding import read_source
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import FILE_START, Source
from gvdebug_tui.cli import console, documents, snippets
from gvdebug_tui.cli.console import Exit, Progress

if TYPE_CHECKING:
    from gvdebug.recording.format import Recording

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
language_option = click.option("--language", metavar="SUFFIX", help="The language, if the file's name does not tell.")
output_option = click.option("-o", "--output", type=FILE, metavar="FILE", help="Write to this file, not to stdout.")
max_steps_option = click.option(
    "--max-steps",
    type=click.IntRange(0),
    default=DEFAULT_MAX_STEPS,
    metavar="N",
    help=f"Stop after N steps (default {DEFAULT_MAX_STEPS:,}).",
)


def run_options(command: F) -> F:
    """`language`, and the fields of `Options`."""
    rewrite = click.option("--rewrite", type=int, metavar="K", help="Run under the program's K-th rewriting.")
    monitor = click.option("--monitor", is_flag=True, help="Check the calculus's invariant on every state.")
    return language_option(max_steps_option(rewrite(monitor(command))))


class Input(NamedTuple):
    """A program, from its own file or from a recording."""

    language: Language
    source: Source
    options: Options
    recording: "Recording | None" = None

    def with_warnings(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        return [*(Diagnostic("Encoding", FILE_START, text, "warning") for text in self.source.warnings), *diagnostics]

    def start(self) -> Session:
        """Raises `Rejected`."""
        with blaming(self.source.name):
            return Session(self.language, self.source, self.options)


def read_input(path: Path, language: str | None, options: Options) -> Input:
    if not is_recording(path):
        source = read_source(path)
        return Input(language_of(path, language), source, options)
    from gvdebug.recording import read_recording, source_of

    recording = read_recording(path)
    rewrite = recording.options.rewrite if options.rewrite is None else options.rewrite
    return Input(language_named(recording.language), source_of(recording), options._replace(rewrite=rewrite), recording)


def open_or_exit(path: Path, language: str | None, options: Options, as_json: bool = False) -> Session:
    """A session at the start of a program, or where a recording's maker stood. A rejected program ends the command."""
    if is_recording(path) and (language or options.rewrite is not None or options.monitor):
        raise InputError(f"{path}: a recording has its own language and options; only --max-steps applies")
    return session_or_exit(path, read_input(path, language, options), as_json)


def session_or_exit(path: Path, given: Input, as_json: bool = False) -> Session:
    """The same, for a file that has been read."""
    try:
        if given.recording:
            from gvdebug.recording import restore

            with Progress() as progress, blaming(path):
                return restore(given.recording, given.options.max_steps, progress)
        session = given.start()
    except Rejected as rejected:
        if as_json:
            console.say_json(documents.refused(given.with_warnings(rejected.diagnostics)))
        else:
            show_diagnostics(given.source, given.with_warnings(rejected.diagnostics), err=True)
        raise click.exceptions.Exit(Exit.REJECTED) from None
    show_diagnostics(given.source, given.with_warnings(session.program.diagnostics), err=True)
    return session


def go_to_end(session: Session) -> None:
    with Progress() as progress:
        session.execute("goto end", progress)


def show_diagnostics(source: Source, diagnostics: Iterable[Diagnostic], err: bool = False) -> None:
    for each in diagnostics:
        console.say(*snippets.diagnostic(source, each), err=err)


def refuse_to_overwrite(output: Path | None, *inputs: Path) -> None:
    for each in inputs:
        with suppress(OSError, ValueError):
            if output and output.samefile(each):
                raise InputError(f"{output}: that is the input, which would be lost; name another file")
