"""Each command of the tutorial, run on the program above it, prints what is shown. `…` stands for any text."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[4] / "docs" / "tutorial.md"


def transcripts():
    program = ""
    for tag, text in re.findall(r"^```(\w+)\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL):
        if tag == "vl":
            program = text
        for transcript in text.split("$ gvdebug ")[1:]:
            command, _, output = transcript.partition("\n")
            yield pytest.param(program, command, output, id=command)


@pytest.mark.parametrize(("program", "command", "output"), list(transcripts()))
def test_a_command(program, command, output, tmp_path):
    (tmp_path / "shelf.vl").write_text(program, encoding="utf-8")
    arguments = [sys.executable, "-X", "utf8", "-m", "gvdebug_tui", *shlex.split(command)]
    printed = subprocess.run(
        arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    assert re.fullmatch(".*".join(map(re.escape, output.split("…"))), printed.stdout, re.DOTALL), printed.stdout
