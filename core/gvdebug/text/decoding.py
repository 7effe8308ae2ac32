"""From the bytes of a file to a `Source`: the one decoder for all languages."""

import codecs
import unicodedata
from pathlib import Path

from gvdebug.errors import InputError
from gvdebug.limits import MAX_SOURCE_BYTES
from gvdebug.text.source import Source

# The UTF-32 marks come first, since the little-endian one starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WIDEST_ENCODING = 4


def read_source(path: Path) -> Source:
    """Raises `InputError` for a file that is missing, too large or not text."""
    return decode(str(path), read_bytes(path, _WIDEST_ENCODING * (MAX_SOURCE_BYTES + 1), _too_large(str(path))))


def read_bytes(path: Path, most: int, too_large: InputError) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except ValueError:
        raise InputError(f"{path}: not a possible file name") from None
    if len(data) > most:
        raise too_large
    return data


def decode(name: str, data: bytes) -> Source:
    text, warnings = decode_text(name, data)
    return from_text(name, text, warnings)


def decode_text(name: str, data: bytes) -> tuple[str, tuple[str, ...]]:
    """The characters of a text file, and a warning if its encoding had to be guessed."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if not marked and b"\0" in data:
        raise InputError(f"{name}: not a text file (if it is UTF-16, save it with a byte order mark or as UTF-8)")
    try:
        return data.decode(marked or "utf-8"), ()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
    if marked:
        raise InputError(f"{name}:{line}: not valid {marked.removesuffix('-sig').upper()}, despite its byte order mark")
    try:
        return data.decode("cp1252"), (f"line {line} is not UTF-8, so the file was read as Windows-1252",)
    except UnicodeDecodeError:
        raise InputError(f"{name}:{line}: not a text file in UTF-8, UTF-16 or Windows-1252") from None


def from_text(name: str, text: str, warnings: tuple[str, ...] = ()) -> Source:
    """Normalise line ends and accents, and drop the end-of-file mark of DOS."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if "\0" in text:
        raise InputError(f"{name}: not a text file")
    text = unicodedata.normalize("NFC", text)
    if len(text.encode("utf-8", "replace")) > MAX_SOURCE_BYTES:
        raise _too_large(name)
    return Source(name, text, warnings)


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: the source is larger than the limit of {MAX_SOURCE_BYTES >> 20} MB")
