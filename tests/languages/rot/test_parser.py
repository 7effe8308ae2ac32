"""Syntax errors, the paper's symbols and highlighting."""

import pytest
from pygments.token import Error, Name

from gvdebug.languages.rot.lexer import RotLexer
from tests.helpers import check, errors, run


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("main do with r: Object do nil", "r: Object do nil"),
        ("main do with σ: Object do nil", "σ: Object do nil"),
        ("main do true; true <> true <> false", "<> false"),
        ("main do true.with x: Boolean do x", "with x: Boolean do x"),
        ("main: Object -> Object : r ' = r do nil", "' = r do nil"),
        ("main: Object -> Object : r = r <== r = r <== r = r do nil", "<== r = r do nil"),
    ],
)
def test_a_syntax_error_is_at_the_unexpected_token(text, at):
    [error] = check("rot", text).diagnostics
    assert (error.rule, text[error.span.start :]) == ("Syntax", at)


@pytest.mark.parametrize("diamond", ["◁▷", "◁", "⋄", "◇"])
@pytest.mark.parametrize("after", ["\u0155 ≠ r\u0300 ∧ σ\u0301 = σ\u0300", "r\u0301 ≠ r ∧ σ' = σ"])
def test_the_papers_symbols_are_synonyms(diamond, after):
    relation = f"(r = nil ⇒ {after}) ∧ (⟨∃ σ1 :: ¬σ1 = r⟩ ≡ (∀ rs :: rs = rs ∨ rs ≠ rs ⇐ r = r))"
    text = f"main: Object → Boolean : {relation} do true; false {diamond} true"
    assert (errors("rot", text), run("rot", text).status) == ([], "finished")


def test_the_lexer_tells_the_special_variables_from_names():
    tokens = list(RotLexer().get_tokens("r' rest σ\u0301 σ1 s ŕ self"))
    assert [text for kind, text in tokens if kind is Name.Builtin.Pseudo] == ["r'", "σ\u0301", "s", "ŕ"]
    assert Error not in dict(tokens)
