import codecs
import unicodedata

import pytest

from gvdebug import InputError
from gvdebug.text.decoding import decode, read_source
from gvdebug.text.display import printable

TEXT = "int größe;\n\n// é\nassert größe = 1;\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_a_file_as_people_save_it(data):
    source = decode("f", data)
    assert (source.text, source.warnings) == (TEXT, ())


def test_windows_1252_is_a_fallback_with_a_warning():
    source = decode("f", TEXT.encode("cp1252"))
    assert source.text == TEXT
    assert "Windows-1252" in source.warnings[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x7fELF\0\0", "not a text file"),
        (TEXT.encode("utf-16-le"), "byte order mark"),
        (TEXT.encode("utf-16")[:-1], "f:4: not valid UTF-16"),
        (b"a\n\x81\x8d", "f:2: not a text file"),
        (b" " * (2**20 + 1), "limit of 1 MB"),
    ],
    ids=range(5),
)
def test_what_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        decode("f", data)


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="directory"):
        read_source(tmp_path)


def test_only_a_newline_ends_a_line():
    assert len(decode("f", "a\x0cb\u2028c\nd".encode()).lines) == 2


def test_control_characters_become_one_visible_character_each():
    assert printable("a\x1b[2J\x9b\u202e\tb\n") == "a␛[2J��\tb\n"
