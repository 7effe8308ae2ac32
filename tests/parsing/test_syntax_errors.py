"""Syntax errors and the limits on nesting are the same in every language."""

import pytest

from tests.helpers import check, run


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


NAMES = {
    "vl": "class Café { } Café संख्या := new Café; Café 数 := संख्या;",
    "gft": "class Café extends Object { } let संख्या = new Café() in let 数 = संख्या in 数",
    "icl": "struct Café { }; void main() { ptr<Café> संख्या; ptr<Café> 数; संख्या = new Café(); 数 = संख्या }",
    "rot": "type Café <: Object main do [Café:]; with संख्या: Café do संख्या; with 数: Café do 数",
    "jrw": "class Café { } Café संख्या = new Café(); Café 数 = संख्या;",
}


@pytest.mark.parametrize("language", NAMES)
def test_names_in_any_script(language):
    assert run(language, NAMES[language]).value("数") == "Café#1"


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
