"""The reference pages say what the code does."""

import re
from pathlib import Path

import gvdebug
from gvdebug.engine.commands import COMMANDS
from gvdebug_tui.cli import gvdebug as command_line

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def test_the_table_of_commands():
    def row(command):
        usage, short = command.usage.replace("|", "\\|"), ", ".join(f"`{each}`" for each in command.short)
        return f"| `{usage}` | {short} | {command.summary} |\n"

    assert "".join(map(row, COMMANDS)) in page("commands.md")


def test_every_option_is_documented():
    text = "".join(map(page, ("command-line.md", "bug-reports.md", "exports.md")))
    options = [each.opts for command in command_line.commands.values() for each in command.params]
    assert [names for names in options if names[0].startswith("-") and not any(name in text for name in names)] == []


def test_the_api_example_runs_and_every_public_name_is_documented(capsys):
    text = page("api.md")
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], {})
    assert "fails ESAssert" in capsys.readouterr().out
    names = [name for name in gvdebug.__all__ if name != "__version__"]
    assert [name for name in names if not (getattr(gvdebug, name) and f"`{name}" in text)] == []
