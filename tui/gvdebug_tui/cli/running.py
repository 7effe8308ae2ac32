"""`run`, `check` and `trace`."""

import gc
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path as File
from typing import Any, NamedTuple

import click

from gvdebug.engine.paths import Path
from gvdebug.engine.report import Report
from gvdebug.engine.session import Options, Session, load_program
from gvdebug.engine.verdict import Verdict
from gvdebug.errors import InputError, Rejected
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.display import count, listed, shorten
from gvdebug_tui.cli import console, documents, inputs, snippets
from gvdebug_tui.cli.console import Exit, Progress, line, paint

_EXIT = {
    "accepted": Exit.OK,
    "finished": Exit.OK,
    "failed": Exit.FAILED,
    "unreadable": Exit.WRONG_CALL,
    "rejected": Exit.REJECTED,
    "limit": Exit.LIMIT,
}


class _Result(NamedTuple):
    """One file's answer in its three forms."""

    document: dict[str, Any]
    lines: Callable[[], Sequence[str]]
    summary: str


@click.command()
@click.argument("files", nargs=-1, required=True, type=inputs.FILE, metavar="FILE...")
@inputs.json_option
@click.option("--print", "paths", multiple=True, metavar="PATH", help="Show this value where the run stops.")
@click.option("--record", type=inputs.FILE, metavar="OUT.gvrec", help="Save the run as a recording.")
@inputs.run_options
def run(
    files: Sequence[File],
    as_json: bool,
    paths: Sequence[str],
    record: File | None,
    language: str | None,
    **options: Any,
) -> Exit:
    """Run programs, and say why a check failed."""
    if record and len(files) > 1:
        raise click.UsageError("--record takes one program")
    inputs.refuse_to_overwrite(record, *files)
    for path in paths:
        Path.parse(path)
    return _each(
        files, as_json, lambda file: _run(inputs.read_input(file, language, Options(**options)), paths, record)
    )


@click.command()
@click.argument("files", nargs=-1, required=True, type=inputs.FILE, metavar="FILE...")
@inputs.json_option
@click.option("--translation", is_flag=True, help="Print the internal program, in a language that has one.")
@inputs.language_option
def check(files: Sequence[File], as_json: bool, translation: bool, language: str | None) -> Exit:
    """Verify programs, and list what is left to run time."""
    return _each(files, as_json, lambda file: _check(inputs.read_input(file, language, Options()), translation))


@click.command()
@click.argument("file", type=inputs.FILE)
@inputs.json_option
@inputs.run_options
def trace(file: File, as_json: bool, language: str | None, **options: Any) -> Exit:
    """Print a line for each step. How the run ended goes to stderr."""
    session = inputs.open_or_exit(file, language, Options(**options), as_json)
    program = session.program

    def show(position: int, before: Any, _: Any) -> bool:
        span, rule, sentence = program.span(before), program.rule(before), Report(program, before).sentence()
        if span and as_json:
            place = {"step": position, "line": span.line, "column": span.column}
            console.say_json({**place, "rule": rule, "message": sentence})
        elif span:
            console.say(f"{position:>6}  line {span.line:<4} {rule:<16} {sentence}")
        return False

    session.timeline.forward(0, test=show, at_failure=True)
    session.execute("goto end")
    failure = snippets.failure(session.source, session.failure) if session.failure else []
    console.say(*failure, _verdict_line(session.status, _ending(session)), err=True)
    return _EXIT[session.status]


def _each(files: Sequence[File], as_json: bool, answer: Callable[[File], _Result]) -> Exit:
    """Of several files, one that cannot be read is a row like the others. The exit status is the highest."""
    gc.disable()  # nothing becomes garbage before a file is done with
    several = len(files) > 1
    rows = []
    for file in files:
        try:
            result = answer(file)
        except InputError as error:
            if not several:
                raise
            console.complain(str(error))
            reason = str(error).removeprefix(f"{file}:").strip()
            result = _Result({"outcome": "unreadable", "message": reason}, list, reason)
        outcome = result.document["outcome"]
        if as_json:
            console.say_json({"file": str(file), **result.document} if several else result.document)
        else:
            console.say(*result.lines(), *(() if several else [_verdict_line(outcome, result.summary)]))
        rows.append((str(file), outcome, result.summary))
        if several:
            gc.collect()
    if several and not as_json:
        console.say(*_table(rows))
    return max(_EXIT[outcome] for _, outcome, _ in rows)


def _run(given: inputs.Input, paths: Sequence[str], record: File | None) -> _Result:
    try:
        session = given.start()
    except Rejected as rejected:
        errors = given.with_warnings(rejected.diagnostics)
        return _Result(documents.refused(errors), lambda: _diagnostics(given, errors), _first_error(Verdict(errors)))
    inputs.go_to_end(session)
    with Progress() as progress:
        story = session.why(progress)
    values = {path: value for path in paths if (value := session.value(path)) is not None}
    diagnostics = given.with_warnings(session.program.diagnostics)
    if record:
        from gvdebug.recording import save_recording

        save_recording(session, record)

    def lines() -> list[str]:
        failure = [*snippets.failure(session.source, session.failure, story), ""] if session.failure else []
        return [*_diagnostics(given, diagnostics), *failure, *(session.execute(f"print {p}").text for p in paths)]

    return _Result(documents.ran(session, story, values, diagnostics), lines, _ending(session))


def _check(given: inputs.Input, with_translation: bool) -> _Result:
    translation = None
    try:
        program = load_program(given.language, given.source)
    except Rejected as rejected:
        verdict = Verdict(rejected.diagnostics)
    else:
        if with_translation and (translation := program.translation()) is None:
            raise InputError(
                f"{given.source.name}: a .{given.language.name} program runs as it is, with no translation"
            )
        verdict = program.verdict
    diagnostics = given.with_warnings(verdict.diagnostics)
    document = documents.checked(verdict, diagnostics)
    left = verdict.runtime_checks

    def lines() -> list[str]:
        rows = [f"  {given.source.name}:{goal.span.line}:{goal.span.column}: {goal.text}" for goal in left]
        return [
            *([translation.rstrip("\n"), ""] if translation else []),
            *_diagnostics(given, diagnostics),
            *([paint("left to run time:", "yellow"), *rows] if rows else []),
        ]

    goals = f"{count(document['proved'], 'goal')} proved, {len(left):,} left to run time"
    summary = goals if verdict.accepted else _first_error(verdict) + (f"; {goals}" if verdict.goals else "")
    return _Result({**document, "translation": translation} if with_translation else document, lines, summary)


def _diagnostics(given: inputs.Input, diagnostics: Sequence[Diagnostic]) -> list[str]:
    return [text for each in diagnostics for text in snippets.diagnostic(given.source, each)]


def _first_error(verdict: Verdict) -> str:
    errors = [each for each in verdict.diagnostics if each.severity == "error"]
    first = f"{errors[0].rule} on line {errors[0].span.line}"
    return f"1 error, {first}" if len(errors) == 1 else f"{count(len(errors), 'error')}, the first {first}"


def _ending(session: Session) -> str:
    steps, failure = count(session.position, "step"), session.failure
    if failure:
        return f"{failure.rule} on line {failure.span.line}, after {steps}"
    if session.limit:
        more = "; --max-steps raises it" if session.limit.which == "steps" else f", after {steps}"
        return session.limit.message + more
    result = session.program.result(session.state)
    monitored = f"; the invariant held in all {session.position + 1:,} states" if session.options.monitor else ""
    return steps + (f", with result {shorten(result, 60)}" if result else "") + monitored


def _colour(outcome: str) -> str:
    return {Exit.OK: "green", Exit.LIMIT: "yellow"}.get(_EXIT[outcome], "red")


def _verdict_line(outcome: str, summary: str) -> str:
    return line(paint(outcome, _colour(outcome)), f": {summary}")


def _table(rows: Sequence[tuple[str, str, str]]) -> list[str]:
    width = max(len(file) for file, _, _ in [("file", "", ""), *rows])
    totals = Counter(outcome for _, outcome, _ in rows)
    return [
        paint(f"{'file':<{width}}  {'outcome':<10}  details"),
        *(line(f"{file:<{width}}  ", paint(f"{how:<10}", _colour(how)), f"  {summary}") for file, how, summary in rows),
        f"{count(len(rows), 'file')}: " + listed([f"{totals[each]} {each}" for each in _EXIT if each in totals]),
    ]
