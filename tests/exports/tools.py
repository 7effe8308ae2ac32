"""The programs that read our exports, and the sessions that the tests export."""

import os
import shutil
import subprocess

import pytest

from gvdebug import open_session
from gvdebug.engine.registry import language_names, samples

LANGUAGES = language_names()

LOST_PERMISSION = """\
class Cell {
  int held;
  int kept;
  void drop() requires acc(this.held); ensures true; { this.held := 7; }
}
Cell cell := new Cell;
Cell alias := cell;
alias.drop();
cell.held := 8;
"""


def long_list(length):
    """A `.vl` program that fails with so many objects on the heap and as many frames on the stack."""
    return f"""\
class Link {{
  Link next;
  void grow(int n) {{
    assert n > 0;
    Link link := new Link;
    this.next := link;
    link.grow(n - 1);
  }}
}}
Link first := new Link;
first.grow({length - 1});
"""


def sample_sessions(language):
    return [open_session(sample.path) for sample in samples() if sample.language.name == language]


def run_tool(name, *arguments, **options):
    if not shutil.which(name):
        if os.environ.get("GVDEBUG_REQUIRE_TOOLS") == "1":
            pytest.fail(f"{name} is not installed")
        pytest.skip(f"{name} is not installed")
    return subprocess.run([name, *arguments], capture_output=True, encoding="utf-8", errors="replace", **options)


def compile_latex(document, folder):
    """The log of a run of pdflatex that had nothing to complain of."""
    (folder / "export.tex").write_text(document, encoding="ascii")
    done = run_tool("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "export.tex", cwd=folder)
    assert done.returncode == 0, done.stdout[-2000:]
    log = (folder / "export.log").read_text(errors="replace")
    assert not [line for line in log.splitlines() if line.startswith(("Overfull", "Missing character"))]
    return log


def draw(graph, form="svg"):
    done = run_tool("dot", f"-T{form}", input=graph)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
