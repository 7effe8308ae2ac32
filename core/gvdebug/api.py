"""Opening files: where a script that uses gvdebug starts."""

import os
from contextlib import suppress
from os import PathLike
from pathlib import Path

from gvdebug.engine.registry import language_named, language_names, language_of
from gvdebug.engine.session import Options, Session, load_program
from gvdebug.engine.timeline import Pulse
from gvdebug.engine.verdict import Verdict
from gvdebug.errors import Rejected, blaming
from gvdebug.text.decoding import from_text, read_source

RECORDING_SUFFIX = ".gvrec"


def is_recording(path: Path) -> bool:
    """By its suffix or, where that is no language's either, by how it starts."""
    if path.suffix.lower() == RECORDING_SUFFIX:
        return True
    if path.suffix[1:].lower() in language_names() or not os.path.isfile(path):  # noqa: PTH113 - never raises
        return False
    with suppress(OSError), path.open("rb") as file:
        return b'"gvdebug recording"' in file.read(64)
    return False


def open_session(
    path: str | PathLike[str], language: str | None = None, options: Options | None = None, pulse: Pulse | None = None
) -> Session:
    """A session at the start of a program, or where the maker of a recording stood.

    A recording has its own language and options; `options.max_steps` bounds how far it may ask to run.
    Raises `InputError` or `Rejected`.
    """
    path = Path(path)
    if is_recording(path):
        from gvdebug.recording import read_recording, restore

        recording = read_recording(path)
        with blaming(path):
            return restore(recording, (options or Options()).max_steps, pulse)
    source = read_source(path)
    return Session(language_of(path, language), source, options)


def session_from_text(text: str, language: str, options: Options | None = None, name: str = "") -> Session:
    """A session on a program that is in no file. `language` is a suffix, such as `vl`."""
    found = language_named(language)
    return Session(found, from_text(name or f"program.{found.name}", text), options)


def check(path: str | PathLike[str], language: str | None = None) -> Verdict:
    """The static semantics of a program, whether or not it can be run. Raises `InputError`."""
    try:
        if is_recording(Path(path)):
            return open_session(path).original.verdict
        source = read_source(Path(path))
        return load_program(language_of(Path(path), language), source).verdict
    except Rejected as rejected:
        return Verdict(rejected.diagnostics)
