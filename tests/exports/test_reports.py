import re
import shlex
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from gvdebug import Options, open_session, session_from_text
from gvdebug.exports import dot, html_report, latex, markdown_report
from tests.exports.tools import LANGUAGES, LOST_PERMISSION, long_list, sample_sessions
from tests.helpers import run, start

HOSTILE = "<script>alert(1)</script> <img src=x> [a](http://example.org) *b* _c_ ``` @someone #12 &amp; \x1b[31m"


class Page(HTMLParser):
    """The tags, the attributes and the text of a page, whose tags must balance."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text, self._open = [], set(), "", []
        self.feed(html)
        assert not self._open

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}
        self._open += [] if tag == "meta" else [tag]

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        self.text += "" if self._open[-1:] == ["style"] else data


def rendered(markdown):
    return Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown))


def test_markdown_tells_the_failure_its_causes_and_the_notes():
    session = start("vl", LOST_PERMISSION)
    for command in ("until 8", "note the alias goes in here", "goto end"):
        session.execute(command)
    report = markdown_report(session)
    assert report.startswith(f"## `program.vl`: ESFieldAssign failed at step {session.position}, line 9\n")
    titles = ["Source", "Derivation", "Causes, nearest first", "Notes", "How to reproduce"]
    assert re.findall("^### (.*)", report, re.MULTILINE) == titles
    assert "> 9 | cell.held := 8;" in report
    assert "✗ (Cell#1, held) ∈ A" in report
    assert re.search(r"^1\. Step \d+, line 4, .*dropped by the postcondition", report, re.MULTILINE)
    assert re.search(r"^- Step \d+, line 8: the alias goes in here$", report, re.MULTILINE)
    assert f"```vl\n{LOST_PERMISSION}```" in report


def test_html_shows_the_state_at_the_failure_and_at_each_note():
    session = start("vl", LOST_PERMISSION)
    for command in ("until 8", "note before the call", "goto end"):
        session.execute(command)
    html = html_report(session)
    failure, note = Page(html).text.split("before the call", 1)
    assert "held = 7" in failure
    assert "held = 0" in note
    assert all(title in part for part in (failure, note) for title in ("Derivation", "Heap", "Permissions"))
    assert '<span class="keyword">class</span>' in html
    assert re.sub("<.*?>", "", re.search("<mark>(.*?)</mark>", html)[1]).startswith("cell.held := 8")


def test_the_command_in_a_report_leads_to_the_same_place(tmp_path):
    path = tmp_path / "-it's mine.txt"
    path.write_text(LOST_PERMISSION)
    session = open_session(path, "vl", Options(max_steps=500))
    session.execute("goto end")
    words = shlex.split(re.search("```sh\n(.*)", markdown_report(session))[1])
    command = [sys.executable, "-m", "gvdebug_tui", *words[1:], "--batch", "--json"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert f'"step": {session.position}, "line": 9' in output


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_sample_has_its_reports_and_is_left_as_it_was(language):
    for session in sample_sessions(language):
        for command in ("step 3", "note here", "goto end", "up"):
            session.execute(command)
        before = (session.position, session.up, session.state, list(session.log))
        markdown, html = markdown_report(session), html_report(session)
        for page in (rendered(markdown), Page(html)):
            assert (session.failure.rule if session.failure else "finished after") in page.text
        folder = str(session.language.samples)
        assert folder in session.source.name
        assert all(folder not in text for text in (markdown, html, latex(session), dot(session)))
        assert (session.position, session.up, session.state, session.log) == before


def test_a_report_on_a_position_past_the_failure_is_about_the_failure():
    session = run("icl", "struct S { ptr<S> f; };\nvoid main() {\n  ptr<S> p;\n  p = p->f;\n}\n")
    failed_at = session.position
    session.execute("continue")
    assert session.position > failed_at
    report = markdown_report(session)
    assert f"failed at step {failed_at}, line 4" in report
    assert "> 4 |" in report


@pytest.mark.parametrize("command", ["goto 0", "step 2", "goto end"])
def test_a_run_that_does_not_fail_has_no_causes(command):
    session = start("vl", "int x := 1;\nx := x + 1;\n")
    session.execute(command)
    for text in (markdown_report(session), Page(html_report(session)).text):
        assert ("finished after" if session.status == "finished" else f"paused at step {session.position}") in text
        assert "Causes" not in text


def test_a_limit_is_reported():
    session = run("vl", "while (true) { }\n", max_steps=50)
    assert "stopped by a limit at step 50" in markdown_report(session)
    assert "--max-steps 50" in markdown_report(session)


def test_users_text_stays_text():
    session = session_from_text(f"// {HOSTILE}\nassert 1 = 2;\n", "vl", name="C:\\Users\\ada\\<b>`x`.vl")
    session.execute(f"note {HOSTILE}")
    session.execute("goto end")
    markdown, html = markdown_report(session), html_report(session)
    for page in (rendered(markdown), Page(html)):
        assert not {"script", "img", "a", "em", "link"} & set(page.tags)
        assert page.text.count(HOSTILE.replace("\x1b", "␛")) >= 3
        assert "<b>`x`.vl" in page.text
        assert "ada" not in page.text
    assert "`@someone` `#12`" in markdown
    assert Page(html).attributes <= {"lang", "charset", "http-equiv", "content", "name", "class", "open", "data-line"}
    assert not re.search(r"url\(|@import", html)


def test_a_huge_heap_and_stack_make_a_small_report():
    session = run("vl", long_list(5000))
    html = html_report(session)
    assert "4,960 more left out" in html
    assert "earlier causes left out" in html
    assert len(html) < 150_000
    assert len(markdown_report(session)) < 10_000


def test_a_huge_source_and_many_notes_make_a_small_report():
    session = start("vl", "int x := 0; " + "x := x + 1; " * 10_000 + "assert x = 0;" + " x := 0;" * 100)
    for _ in range(25):
        session.execute("note " + "long " * 2000)
    session.execute("goto end")
    markdown, html = markdown_report(session), html_report(session)
    for text in (markdown, Page(html).text):
        assert "left out for its size" in text
        assert "5 more notes left out" in text
        assert re.search("….*assert x = 0;.*…", text)
    assert len(markdown) < 65_536
    assert len(html) < 200_000


@pytest.mark.parametrize(
    ("language", "program", "said"),
    [
        ("vl", "void f(int n) {\n  assert n > 0;\n}\nf(0);\n", "this premise was left to run time"),
        ("vl", "predicate p(int n) = n > 0;\nvoid f(int n) { assert p(n); }\nf(0);\n", "this premise was left"),
        ("vl", LOST_PERMISSION, "the program is rejected by HFieldAssign on line 9"),
        ("icl", "struct S { ptr<S> f; };\nvoid main() {\n  ptr<S> p;\n  p = p->f;\n}\n", "the program is accepted"),
    ],
)
def test_a_report_says_what_the_static_check_made_of_the_failure(language, program, said):
    session = run(language, program)
    assert f"Static check: {said}" in rendered(markdown_report(session)).text
    assert f"Static check{said}" in Page(html_report(session)).text


def test_brackets_of_the_sentence_stay_outside_code():
    session = start("vl", "int x := 1;\n")
    session.execute("note (a.b, c) and (to d.e), f(g.h) ( ) GH-12")
    assert ": (`a.b`, c) and (to `d.e`), `f(g.h)` `(` `)` `GH-12`\n" in markdown_report(session)
