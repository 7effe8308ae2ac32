"""The programs in the docs do what the docs say."""

import re
from pathlib import Path

import pytest

from gvdebug.engine.registry import language_names
from tests.helpers import errors, run

ROOT = Path(__file__).parents[2]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
FENCE = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(tags):
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for match in FENCE.finditer(text):
            if match[1] in tags:
                yield pytest.param(match[1], match[2], id=f"{page.name}:{text.count(chr(10), 0, match.start()) + 1}")


def marked(text, word):
    found = ((re.search(rf"//.*\b{word}: (\S+)", line), n) for n, line in enumerate(text.split("\n"), 1))
    return [(match[1].rstrip(",;"), number) for match, number in found if match]


@pytest.mark.parametrize(("language", "text"), list(blocks(language_names())))
def test_a_program(language, text):
    rejected, fails = marked(text, "rejected"), marked(text, "fails")
    assert errors(language, text) == rejected
    if fails or not rejected:
        session = run(language, text)
        assert session.status == ("failed" if fails else "finished")
        assert not fails or [(session.failure.rule, session.failure.span.line)] == fails


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
