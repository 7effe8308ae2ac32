import re

import pytest

from gvdebug import InputError, Mark, Node, View, session_from_text, walk
from gvdebug.calculus import Program
from gvdebug.engine.registry import language_named, rule_cards
from gvdebug.exports import latex
from gvdebug.exports.tex_text import tex
from tests.exports.tools import LANGUAGES, LOST_PERMISSION, compile_latex, sample_sessions
from tests.helpers import run, start

# Reports each box that had to be scaled, with the width that it had.
MEASURING = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{amssymb,color,ebproof,graphicx}
\renewcommand\resizebox[3]{\sbox0{#3}\typeout{TREE \the\wd0}\usebox0}
\begin{document}
"""


def body(document):
    return document.partition(r"\begin{document}")[2].removesuffix("\\end{document}\n")


def widths_unscaled(documents, folder):
    """In points. Compiling also shows that no tree is too wide or too high for its page."""
    log = compile_latex(MEASURING + "".join(map(body, documents)) + r"\end{document}", folder)
    return [float(width) for width in re.findall(r"^TREE ([\d.]+)pt", log, re.MULTILINE)]


def exported(root, monkeypatch, **options):
    monkeypatch.setattr(View, "derivation", root)
    return latex(start("vl", "int x := 1;"), **options)


def test_premises_come_before_their_conclusion():
    session = run("vl", "int x := 1;\nassert x = 2;\n")
    inferences = re.findall(r"\\infer\{(\d)\}\[\{(\w+)\}\]", latex(session))
    assert inferences == [("0", "EEVar"), ("0", "EEValue"), ("3", "EAEqual"), ("1", "ESAssert")]
    assert r"{x $\Downarrow$ 1}" in latex(session)


def test_a_document_compiles_and_so_does_a_fragment_in_a_narrow_paper(tmp_path):
    session = run("vl", LOST_PERMISSION)
    assert "(1 page" in compile_latex(latex(session), tmp_path)
    fragment = latex(session, fragment=True)
    packages = fragment.splitlines()[0].removeprefix("% Needs ")
    paper = f"\\documentclass[twocolumn]{{article}}{packages}\\begin{{document}}\n{fragment}{fragment}\\end{{document}}"
    assert "(1 page" in compile_latex(paper, tmp_path)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_samples_fit_their_pages_with_every_symbol_translated(language, tmp_path):
    documents = []
    for session in sample_sessions(language):
        end = session.execute("goto end").step
        documents.append(latex(session))
        session.execute(f"goto {end // 2}")
        if session.span and View(session).static_derivation(session.span.line):
            documents.append(latex(session, static=True))
    has_static = type(session.program).static_derivation is not Program.static_derivation
    assert any("the static derivation of line" in each for each in documents) == has_static
    assert not re.findall(r"U\+\w+", "".join(documents))
    assert max(widths_unscaled(documents, tmp_path)) < 760


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_symbol_of_the_rules_is_translated(language):
    cards = rule_cards(language_named(language)).values()
    text = " ".join(part for card in cards for part in (card.name, *card.premises, card.conclusion))
    assert not text.isascii()
    assert not re.findall(r"U\+\w+", tex(text.replace("\n", " ")))


def test_at_the_end_the_last_step_is_exported():
    session = run("vl", "int x := 1;\nx := x + 1;\n")
    assert session.status == "finished"
    assert f"at step {session.position - 1}, line 2" in latex(session)
    assert "the static derivation of line 2" in latex(session, static=True)


def test_a_big_step_run_ends_with_its_whole_derivation():
    session = run("jrw", "class A { }\nA a = new A();\nreturn a;\n")
    document = latex(session)
    rules = [node.rule for _, node in walk([View(session).derivation], unfold=True) if node.rule]
    assert sorted(re.findall(r"\\infer\{\d+\}\[\{(.*?)\}\]", document)) == sorted(rules)
    assert "the whole run" in document


@pytest.mark.parametrize("static", [False, True])
def test_a_program_with_no_step_has_nothing_to_export(static):
    with pytest.raises(InputError, match="takes no step"):
        latex(run("vl", "class A { }\n"), static=static)


def test_any_character_compiles(monkeypatch, tmp_path):
    blocks = [(0, 0x250), (0x300, 0x460), (0x1D60, 0x1D80), (0x1E00, 0x1F20), (0x2010, 0x2320), (0x25A0, 0x2600)]
    blocks += [(0x2710, 0x2720), (0x27E0, 0x2800), (0x2AA0, 0x2AC0), (0x65E5, 0x65EA), (0x1D400, 0x1D410)]
    characters = "".join(chr(code) for first, last in blocks for code in range(first, last))
    texts = [characters[k : k + 80] for k in range(0, len(characters), 80)]
    texts += [r"\input{x} ^^5c %", "[1em] * &", "τ̄ ī x̄₁ !` ?`"]
    root = Node("root", "R", below=[Node(text, text[:12], note=text[:30]) for text in texts[:38]])
    rest = Node("root", "R", below=[Node(text, text[:12], note=text[:30]) for text in texts[-20:]])
    assert widths_unscaled([exported(root, monkeypatch), exported(rest, monkeypatch)], tmp_path)


def test_names_in_other_scripts_stay_distinct():
    assert tex("größe_α", typewriter=True) == r"gr\"{o}\ss{}e\symbol{95}$\alpha$"
    assert re.findall(r"U\+\w+", tex("счёт日")) == ["U+0441", "U+0447", "U+0451", "U+0442", "U+65E5"]


def test_a_long_file_name_in_another_script_wraps(tmp_path):
    assert "Output written" in compile_latex(latex(session_from_text("int x;", "vl", name="日" * 100)), tmp_path)


def test_two_minus_signs_are_no_dash():
    assert tex("--2") == r"-\/-2"


def test_deep_wide_and_long_trees_are_split_into_parts_that_fit(monkeypatch, tmp_path):
    def bushy(depth):
        return Node(f"judgement at depth {depth}", "Rule", below=[bushy(depth - 1) for _ in range(3 * (depth > 0))])

    deep = Node("premise", mark=Mark.FAILS)
    for level in range(300):
        deep = Node(f"level {level}", "Down", Mark.FAILS, below=[Node("side"), deep])
    wide = Node("root", "Wide", below=[Node(f"premise {k} " + "x" * 10 * k, "Axiom") for k in range(3000)])
    long = Node("y" * 5000, "R" * 200, below=[Node("⟹ word " * 500, note="aside " * 500) for _ in range(9)])
    documents = [exported(root, monkeypatch) for root in (deep, wide, long, bushy(7))]
    for document in documents:
        defined = re.findall(r"^\$\\mathcal\{D\}_\{(\d+)\} =", document, re.MULTILINE)
        used = re.findall(r"\\hypo.*\\mathcal\{D\}_\{(\d+)\}", document)
        assert used == defined == [str(k + 1) for k in range(len(defined))] != []
    assert "240 levels left out" in documents[0]
    assert "2,960 more left out" in documents[1]
    assert max(widths_unscaled(documents, tmp_path)) < 760
