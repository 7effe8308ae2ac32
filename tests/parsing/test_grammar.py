from gvdebug.calculus import Grammar, Source


def test_a_builder_gets_spans_and_the_named_terminals_imported_ones_too(tmp_path):
    path = tmp_path / "grammar.lark"
    path.write_text('start: INT "+" SIGN "(" INT ")"\nSIGN.2: "-"\n%import common.INT\n%ignore " "\n')

    class Builder:
        def start(self, span, *words):
            return (span.start, span.end), [(word.text, word.span.column) for word in words]

    assert Grammar(path).parse(Source("f", " 1 + -(2)"), Builder()) == ((1, 9), [("1", 2), ("-", 6), ("2", 8)])
