"""No text is a crash. A damaged sample is rejected in the user's words or it runs, and soundly if it is accepted."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvdebug import Rejected, View
from gvdebug.engine import registry
from tests.helpers import monitored, run, start

TOKEN = re.compile(r"//.*|\n|[\w']+|:=:|:=|->|<-|<:|<>|>>|[=!<>]=+>?|&&|\|\||/\*@|@\*/|\S")
STRAYS = ("", "?", "_", "@", '"', "é", "\x1b", "/*")
MUTANTS_PER_EXAMPLE = 5


def mutant(text, random):
    """Mostly a name for a name and a sign for a sign, so that many mutants get past the parser."""
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("//")]
    for _ in range(random.choice((1, 1, 2))):
        at = random.randrange(len(tokens))
        alike = [token for token in tokens if token.isidentifier() == tokens[at].isidentifier()]
        doubled = [f"{random.choice(tokens)} {tokens[at]}"]
        tokens[at] = random.choice(random.choice((alike, alike, alike, alike, doubled, STRAYS)))
    return " ".join(tokens)


def assert_worded(diagnostics, language, text):
    for each in diagnostics:
        assert each.rule in registry.rule_cards(registry.language_named(language))
        assert 1 <= each.span.line <= text.count("\n") + 1
        assert each.message and not re.search(r"__ANON|\b(LPAR|RPAR|LBRACE|SEMICOLON|NAME)\b|\$END", each.message)


def try_out(language, text):
    try:
        verdict = start(language, text).program.verdict
    except Rejected as rejected:
        assert_worded(rejected.diagnostics, language, text)
    else:
        assert_worded(verdict.diagnostics, language, text)
        session = (monitored if verdict.accepted else run)(language, text, max_steps=200)
        assert session.status in ("finished", "failed", "limit")
        assert View(session, verdict).sentence


@pytest.mark.parametrize("language", registry.language_names())
@given(st.randoms(use_true_random=True))
def test_a_damaged_sample_is_rejected_or_runs(language, random):
    samples = [sample.path for sample in registry.samples() if sample.language.name == language]
    text = random.choice(samples).read_text(encoding="utf-8")
    for _ in range(MUTANTS_PER_EXAMPLE):
        try_out(language, mutant(text, random))
