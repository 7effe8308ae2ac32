"""Shorthands, syntax errors and highlighting."""

import pytest
from pygments.token import Comment, Name

from gvdebug.calculus import Source
from gvdebug.languages.jrw.lexer import JrwLexer
from gvdebug.languages.jrw.parser import parse
from tests.helpers import check


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("", "skip;"),
        ("{ { } }", "skip;"),
        ("A x;", "A x in { skip; }"),
        ("A x = y;", "A x in { x = y; }"),
        ("skip; A x = x; return x;", "skip; A x in { x = x; return x; }"),
        ("{ A x; } skip;", "A x in { skip; } skip;"),
        ("{ x = y; skip; } skip;", "{ x = y; skip; } skip;"),
        ("return (A) x.f;", "return (A) x.f;"),
        ("return ((A) x).f;", "return ((A) x).f;"),
        ("return (x).m((y), new A());", "return x.m(y, new A());"),
        ("return /*@ _.f /* why not */ | null @*/ x.f;", "return /*@ _.f | null @*/ x.f;"),
        ("/*@ _; _; @*/ x.f = y; skip;", "/*@ _; _; @*/ x.f = y; skip;"),
        ("/* @ only a comment @ */ _a = _1;", "_a = _1;"),
    ],
)
def test_shorthands_and_grouping(text, meaning):
    assert str(parse(Source("a.jrw", text)).main) == meaning


@pytest.mark.parametrize(
    ("text", "culprit", "message"),
    [
        ("return _;", "_", "`_` may stand only"),
        ("_;", "_", "`_;` may stand only"),
        ("/*@ return _; @*/ skip;", "_", "`_` may stand only"),
        ("/*@ skip; @*/ _;", "_", "`_;` may stand only"),
        ("return /*@ x @*/ _;", "_", "`_` may stand only"),
        ("/*@ return /*@ x @*/ y; @*/ skip;", "/*@ x", "inside another"),
        ("return (x.f) y;", "f", "bare name"),
        ("return ((A)) y;", "A", "bare name"),
        ("return (this) y;", "this", "bare name"),
        ("A in;", "in", "the keyword `in`"),
        ("this = null;", "=", "expected `.`"),
        ("return _; and then nonsense", "_", "`_` may stand only"),
    ],
)
def test_the_first_syntax_error_is_on_its_token(text, culprit, message):
    (error,) = check("jrw", text).diagnostics
    assert (error.rule, error.span.column) == ("Syntax", text.index(culprit) + 1)
    assert message in error.message


def test_an_annotation_is_highlighted_as_code_and_not_as_a_comment():
    kinds = {text: kind for kind, text in JrwLexer().get_tokens("/*@ _ | x @*/ _y /* z */")}
    assert [kinds[text] for text in ("/*@", "_", "|", "@*/")] == [Name.Decorator] * 4
    assert (kinds["x"], kinds["_y"], kinds["/* z */"]) == (Name, Name, Comment.Multiline)
