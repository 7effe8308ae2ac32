"""The ways into a live session: the app, `--batch`, and an editor."""

import sys
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import click

from gvdebug.api import is_recording
from gvdebug.engine import registry
from gvdebug.engine.reply import Answer
from gvdebug.engine.session import Options, Session
from gvdebug.errors import CommandError, InputError
from gvdebug.text.decoding import read_source
from gvdebug_tui.cli import console, inputs, snippets
from gvdebug_tui.cli.console import Exit, Progress, line, paint


class _Given(NamedTuple):
    text: str
    origin: str = ""
    """The script and the line, for an error."""


class _KeepsOrder(click.Command):
    """Click gathers each option's values apart, but `--ex` and `-x` must run in the order given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, occurrences = self.make_parser(ctx).parse_args(list(args))
        ctx.meta["order"] = [each.name for each in occurrences]
        return super().parse_args(ctx, args)


@click.command(cls=_KeepsOrder, short_help="Debug a program or a recording (the default command).")
@click.argument("file", required=False, type=inputs.FILE)
@click.option("--ex", "commands", multiple=True, metavar="CMD", help="A debugger command to start with.")
@click.option("-x", "scripts", multiple=True, type=inputs.FILE, metavar="SCRIPT", help="A file of them, one a line.")
@click.option("--batch", is_flag=True, help="Run the commands with no screen, and exit.")
@click.option("--json", "as_json", is_flag=True, help="With --batch, print a line of JSON for each command.")
@click.option("--record", type=inputs.FILE, metavar="OUT.gvrec", help="Save the session on leaving.")
@click.option("--ascii", "ascii_only", is_flag=True, help="Draw the screen with ASCII alone.")
@inputs.run_options
@click.pass_context
def debug(
    context: click.Context,
    /,
    file: Path | None,
    commands: Sequence[str],
    scripts: Sequence[Path],
    batch: bool,
    as_json: bool,
    record: Path | None,
    ascii_only: bool,
    language: str | None,
    **options: Any,
) -> int:
    """Debug a program or a recording. With no FILE, list the samples.

    The word `debug` may be left out. `help` at the debugger's prompt lists its commands.
    """
    given = list(_in_order(context.meta["order"], iter(commands), iter(scripts)))
    if as_json and not batch:
        raise click.UsageError("--json goes with --batch")
    if not file and (batch or given):
        raise click.UsageError("--batch, --ex and -x need a FILE")
    if file and not is_recording(file):
        inputs.refuse_to_overwrite(record, file, *scripts)
    if file and batch:
        return _batch(inputs.open_or_exit(file, language, Options(**options), as_json), given, as_json, record)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()):
        if file:  # what is wrong with the file is the more useful thing to hear
            inputs.read_input(file, language, Options(**options))
        raise InputError(
            "the debugger needs a terminal; without one, use --batch, or `gvdebug run`, `check` or `trace`"
        )
    from gvdebug_tui.app import launch

    texts = [each.text for each in given]
    return launch(
        file, language=language, options=Options(**options), commands=texts, record=record, ascii_only=ascii_only
    )


@click.command()
def samples() -> None:
    """List the sample programs, with where they are."""
    for sample in registry.samples():
        console.say(paint(str(sample.path)), f"    {sample.teaches}")


@click.command()
def dap() -> int:
    """Speak the Debug Adapter Protocol to an editor, on stdio."""
    from gvdebug.dap import serve

    return serve(sys.stdin.buffer, sys.stdout.buffer)


def _in_order(order: Sequence[str], commands: Iterator[str], scripts: Iterator[Path]) -> Iterator[_Given]:
    for name in order:
        if name == "commands":
            yield _Given(next(commands))
        elif name == "scripts":
            script = read_source(next(scripts))
            for number, text in enumerate(script.lines, 1):
                if text.strip() and not text.lstrip().startswith("#"):
                    yield _Given(text.strip(), f"{script.name}:{number}: ")


def _batch(session: Session, commands: Sequence[_Given], as_json: bool, record: Path | None) -> Exit:
    """A wrong command is reported, and the rest still run."""
    status = Exit.OK
    if not as_json and (session.script or not commands):
        console.say(*(f"note at step {note.step:,}: {note.text}" for note in session.notes))
        console.say(*snippets.position(session))
    try:
        for command in takewhile(lambda each: each.text.strip() not in ("quit", "q"), commands):
            status = max(status, _execute(session, command, as_json))
            if status is Exit.INTERRUPTED:
                break
    except SystemExit:  # the reader of our output has gone
        _save(session, record)
        raise
    _save(session, record)
    return status


def _save(session: Session, record: Path | None) -> None:
    if record:
        from gvdebug.recording import save_recording

        save_recording(session, record)


def _execute(session: Session, command: _Given, as_json: bool) -> Exit:
    if not as_json:
        console.say(line(paint("(gvdebug) ", "blue"), command.text))
    console.flush()
    try:
        with Progress() as progress, progress.catching_ctrl_c():
            reply = session.execute(command.text, progress)
    except CommandError as error:
        if as_json:
            console.say_json(session.reply(command.text, Answer(data={"error": str(error)})).to_json())
        console.complain(f"{command.origin}{error}")
        return Exit.WRONG_CALL
    story = reply.answer.story
    if as_json:
        console.say_json(reply.to_json())
    elif story:
        console.say(story.subject, *snippets.causes(session.source, story))
    else:
        console.say(*(snippets.position(session) if reply.moved else ()), *reply.answer.lines)
    return Exit.INTERRUPTED if progress.interrupted else Exit.OK
