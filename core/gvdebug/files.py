"""Writing a file so that a failure loses nothing."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from gvdebug.errors import InputError


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Replace the file whole, or raise `InputError` and leave it as it was."""
    data = text.encode("utf-8", "backslashreplace")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device, which must not be replaced
        else:
            _replace(Path(path).resolve(), data)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".gvdebug-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
