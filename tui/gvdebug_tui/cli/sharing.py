"""The commands that make something to hand to somebody else: `replay`, `report`, `shrink` and `export`."""

from pathlib import Path
from typing import Any

import click

from gvdebug.api import is_recording
from gvdebug.engine.session import Options, Session
from gvdebug.errors import InputError, blaming
from gvdebug.text.display import count, printable
from gvdebug_tui.cli import console, inputs
from gvdebug_tui.cli.console import Exit, Progress, line, paint


@click.command()
@click.argument("file", type=inputs.FILE, metavar="FILE.gvrec")
@inputs.json_option
@inputs.max_steps_option
def replay(file: Path, as_json: bool, max_steps: int) -> Exit:
    """Run a recording again, and say whether it still holds."""
    from gvdebug import recording

    read = recording.read_recording(file)
    with Progress() as progress, blaming(file):
        step, difference = recording.replay(read, max_steps, progress)
    outcome = "diverged" if difference else "reproduced"
    if as_json:
        console.say_json({"outcome": outcome, "step": step, **({"difference": difference} if difference else {})})
    elif difference:
        console.say(line(paint(outcome, "red"), f" at step {step:,}: {difference}"))
    else:
        compared = f"{count(len(read.commands), 'command')} and {count(len(read.states), 'state')}"
        console.say(line(paint(outcome, "green"), f": {compared} agree, ending at step {step:,}"))
    return Exit.FAILED if difference else Exit.OK


@click.command()
@click.argument("file", type=inputs.FILE)
@click.option("--format", "kind", type=click.Choice(["md", "html"]), help="By default md, or as -o is named.")
@inputs.output_option
@inputs.run_options
def report(file: Path, kind: str | None, output: Path | None, language: str | None, **options: Any) -> None:
    """Write a bug report on a program or a recording."""
    from gvdebug import exports

    inputs.refuse_to_overwrite(output, file)
    session = _where_it_stops(file, language, Options(**options))
    as_html = kind == "html" or (not kind and output and output.suffix.lower() in (".html", ".htm"))
    _deliver(exports.html_report(session) if as_html else exports.markdown_report(session), output)


@click.command()
@click.argument("file", type=inputs.FILE)
@click.option("--check", "static", is_flag=True, help="Keep the first static error, not the failure of the run.")
@inputs.output_option
@inputs.run_options
def shrink(file: Path, static: bool, output: Path | None, language: str | None, **options: Any) -> Exit:
    """Cut a program down to what makes it fail.

    Ctrl-C gives the best so far.
    """
    from gvdebug.shrinking import Shrinker

    inputs.refuse_to_overwrite(output, file)
    given = inputs.read_input(file, language, Options(**options))
    if not static and not given.recording:
        inputs.session_or_exit(file, given)
    shrinker = Shrinker(given.language, given.source, given.options, static)
    lines, status = shrinker.lines, Exit.OK

    def tally() -> str:
        return f"{count(lines, 'line')} to {shrinker.lines:,}, in {count(shrinker.tried, 'try', 'tries')}"

    with Progress() as progress:
        try:
            shrinker.run(lambda: progress.show(tally()) if progress.due else None)
        except KeyboardInterrupt:
            status = Exit.INTERRUPTED
    _deliver(printable(shrinker.result()), output)
    how = "shrunk" if status is Exit.OK else "interrupted; so far shrunk"
    console.say(f"{how} from {tally()}; {shrinker.symptom.rule} still fails", err=True)
    return status


_FORMAT_OF_SUFFIX = {".tex": "latex", ".dot": "dot", ".gv": "dot", ".svg": "svg"}


@click.command()
@click.argument("file", type=inputs.FILE)
@click.option("--format", "kind", type=click.Choice(["latex", "dot", "svg"]), help="By default as -o is named.")
@click.option("--step", type=click.IntRange(0), metavar="N", help="The position; by default where the run stops.")
@click.option("--static", is_flag=True, help="The typing or Hoare derivation, not the step's.")
@click.option("--fragment", is_flag=True, help="The LaTeX tree alone, with no document around it.")
@inputs.output_option
@inputs.run_options
def export(
    file: Path,
    kind: str | None,
    step: int | None,
    static: bool,
    fragment: bool,
    output: Path | None,
    language: str | None,
    **options: Any,
) -> None:
    """Write a derivation (LaTeX), heap (DOT) or screen (SVG)."""
    from gvdebug import exports

    kind = kind or (_FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else None)
    if not kind:
        raise click.UsageError("say what to write, with --format latex, dot or svg")
    if (fragment and kind != "latex") or (static and kind == "dot"):
        raise click.UsageError(f"--{'fragment' if fragment else 'static'} does not go with --format {kind}")
    inputs.refuse_to_overwrite(output, file)
    session = _where_it_stops(file, language, Options(**options), step)
    if kind == "svg":
        from gvdebug_tui.app import screen_svg

        _deliver(screen_svg(session, static), output)
    else:
        _deliver(exports.dot(session) if kind == "dot" else exports.latex(session, static, fragment), output)


def _where_it_stops(file: Path, language: str | None, options: Options, step: int | None = None) -> Session:
    """At `step`, or else where a recording's maker stood or a program's run stops."""
    session = inputs.open_or_exit(file, language, options)
    if step is not None:
        with Progress() as progress:
            session.execute(f"goto {step}", progress)
        if session.position < step:
            raise InputError(f"{file}: there is no step {step:,}: the run has {count(session.position, 'step')}")
    elif not is_recording(file):
        inputs.go_to_end(session)
    return session


def _deliver(text: str, output: Path | None) -> None:
    from gvdebug.files import write_atomically

    if output and str(output) != "-":
        write_atomically(output, text)
    else:
        console.write(text)
