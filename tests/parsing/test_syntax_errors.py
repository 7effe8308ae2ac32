"""Syntax errors and the limits on nesting are the same in every language, and no text is a crash."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvdebug import Rejected, View
from gvdebug.engine import registry
from tests.helpers import check, run

SAMPLES = [(each.language.name, each.path.read_text(encoding="utf-8")) for each in registry.samples()]
TOKEN = re.compile(r"//.*|\w+|:=:|:=|->|<-|<:|<>|>>|[=!<>]=+>?|&&|\|\||/\*@|@\*/|\S")


def only_error(language, text):
    (error,) = check(language, text).diagnostics
    return error.span.line, error.message


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("int a\nint b;", 2, "found `int`"),
        ("int a;\na := 1\n\n", 2, "found the end of the file"),
        ("int while;", 1, "expected a name, found the keyword `while`"),
        ("int a;\n/* open", 2, "never closed"),
        ("int “a”;", 1, "U+201C left double quotation mark"),
        ("int a;\x1b", 1, "unexpected character (U+001B)"),
        ("int old;", 1, "`old` is a reserved word"),
    ],
)
def test_wording(text, line, message):
    found_line, found_message = only_error("vl", text)
    assert found_line == line
    assert message in found_message


def test_names_in_any_script():
    assert run("vl", "int संख्या := 1; int 数 := संख्या + 1;").value("数") == "2"


NESTED = {
    "vl": "int a;\na := {}1{};",
    "gft": "\n{}new Object(){}",
    "icl": "struct A {{ }};\nvoid main() {{ null = {}null{} }}",
    "rot": "main do\n{}true{}",
    "jrw": "\nreturn {}null{};",
}


@pytest.mark.parametrize("language", NESTED)
def test_the_limit_on_nesting(language):
    assert run(language, NESTED[language].format("(" * 199, ")" * 199)).status == "finished"
    too_deep = NESTED[language].format("(" * 201, ")" * 201)
    assert only_error(language, too_deep) == (2, "brackets are nested more than 200 deep")


def test_the_limit_on_a_chain():
    assert run("vl", "int a := 0" + " + 1" * 9000 + ";").value("a") == "9000"
    assert "10,000 levels deep" in only_error("vl", "int a := 0" + " + 1" * 11_000 + ";")[1]


@st.composite
def mutants(draw):
    language, text = draw(st.sampled_from(SAMPLES))
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("//")]
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(tokens) - 1))
        like = [token for token in tokens if token.isidentifier() == tokens[at].isidentifier()]
        tokens[at] = draw(st.sampled_from(like) | st.sampled_from(like) | st.text(max_size=2)).replace("\0", "")
    return language, " ".join(tokens)


@settings(max_examples=settings.default.max_examples * 8)
@given(mutants())
def test_a_damaged_program_is_rejected_in_the_users_words_or_runs(mutant):
    try:
        session = run(*mutant, max_steps=300)
    except Rejected as rejected:
        assert not re.search(r"__ANON|\b(LPAR|RPAR|LBRACE|SEMICOLON|NAME)\b|\$END", str(rejected))
    else:
        assert session.status in ("finished", "failed", "limit")
        assert View(session, session.program.verdict).sentence
