"""The `.gvrec` file: its records, and reading and writing them. A reader trusts nothing in it."""

import json
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from gvdebug.errors import InputError
from gvdebug.text.decoding import decode_text, read_bytes
from gvdebug.text.untrusted_json import load_json

FORMAT = "gvdebug recording"
VERSION = 1
MOST_STATES = 24
_MAX_BYTES = 32 << 20

# These records are the format, so none is shared with the engine: renaming a field there must not change a file.


class MadeWith(NamedTuple):
    gvdebug: str
    z3: str | None


class SavedOptions(NamedTuple):
    max_steps: int
    rewrite: int | None
    monitor: bool


class Place(NamedTuple):
    step: int
    frame: int


class SavedBreakpoint(NamedTuple):
    number: int
    command: str
    enabled: bool
    bound_at: Place | None


class SavedText(NamedTuple):
    step: int
    text: str


class SavedCommand(NamedTuple):
    command: str
    step: int
    interrupted: bool = False
    value: str | None = None


class Finding(NamedTuple):
    line: int
    column: int
    what: str


class SavedVerdict(NamedTuple):
    outcome: str
    errors: list[Finding]
    runtime_checks: list[Finding]


class SavedState(NamedTuple):
    step: int
    status: str
    line: int | None
    rule: str | None
    premise: str | None
    digest: str


class Recording(NamedTuple):
    made_with: MadeWith
    language: str
    name: str
    source: str
    options: SavedOptions
    step_limit: int
    position: Place
    breakpoints: list[SavedBreakpoint]
    displays: list[str]
    notes: list[SavedText]
    marks: list[SavedText]
    commands: list[SavedCommand]
    verdict: SavedVerdict | None
    states: list[SavedState]


def to_text(recording: Recording) -> str:
    """One key, or one item of a list, to a line."""

    def line(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            return f'  "{key}": [\n' + ",\n".join(f"    {_dumps(item)}" for item in value) + "\n  ]"
        return f'  "{key}": {_dumps(value)}'

    document = {"format": FORMAT, "version": VERSION, **_plain(recording)}
    return "{\n" + ",\n".join(line(key, value) for key, value in document.items()) + "\n}\n"


def read_recording(path: Path) -> Recording:
    """Raises `InputError`."""
    too_large = InputError(f"{path}: larger than the limit of {_MAX_BYTES >> 20} MB for a recording")
    return parse_recording(str(path), decode_text(str(path), read_bytes(path, _MAX_BYTES, too_large))[0])


def parse_recording(name: str, text: str) -> Recording:
    try:
        document = load_json(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: not a whole recording; it is cut short or damaged") from None
    except ValueError:
        raise InputError(f"{name}: not a recording: its nesting or one of its numbers is out of bounds") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name}: not a gvdebug recording")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"{name}: made by a newer gvdebug (format {version}; this one reads up to {VERSION})")
    try:
        if type(version) is not int or version < 1:
            raise ValueError("`version` is not a format version")
        recording: Recording = _typed(document, Recording, "")
        if len(recording.states) > MOST_STATES:
            raise ValueError(f"`states` has more than {MOST_STATES} entries")
    except ValueError as error:
        raise InputError(f"{name}: malformed recording: {error}") from None
    return recording


def _dumps(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(value)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if hasattr(value, "_asdict"):
        defaults = value._field_defaults
        return {key: _plain(item) for key, item in value._asdict().items() if defaults.get(key, ...) != item}
    return value


_KINDS = {int: "a whole number from 0 up", str: "text", bool: "true or false"}


def _typed(value: Any, kind: Any, where: str) -> Any:
    """The value as a record of that type. Raises `ValueError`, which says where it is not one."""
    if isinstance(kind, UnionType):
        return None if value is None else _typed(value, get_args(kind)[0], where)
    if kind in _KINDS:
        if type(value) is not kind or (kind is int and value < 0):
            raise ValueError(f"`{where}` should be {_KINDS[kind]}")
        return value
    if get_origin(kind) is list:
        if not isinstance(value, list):
            raise ValueError(f"`{where}` should be a list")
        return [_typed(item, get_args(kind)[0], f"{where}[{index}]") for index, item in enumerate(value)]
    if not isinstance(value, dict):
        raise ValueError(f"`{where}` should be an object")
    fields = {}
    for key, field_kind in kind.__annotations__.items():
        inner = f"{where}.{key}".removeprefix(".")
        if key in value:
            fields[key] = _typed(value[key], field_kind, inner)
        elif key not in kind._field_defaults:
            raise ValueError(f"`{inner}` is missing")
    return kind(**fields)
