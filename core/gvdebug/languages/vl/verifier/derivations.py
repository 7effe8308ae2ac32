"""The static derivation of what stands on a line: Hoare triples with their goals, and self-framing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from gvdebug.calculus import Mark, Node, Source, Span
from gvdebug.languages.vl import notation
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.statics import HOARE_RULES
from gvdebug.languages.vl.verifier.abstraction import alpha
from gvdebug.languages.vl.verifier.declarations import Verifier
from gvdebug.languages.vl.verifier.describing import Vocabulary, formula_of
from gvdebug.languages.vl.verifier.findings import Findings, Obligation, Outcome, Phase, Point
from gvdebug.languages.vl.verifier.framing import Framing
from gvdebug.languages.vl.verifier.monitor import mismatch, point_of
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.text.display import count, shorten

_MARKS = {Outcome.PROVED: Mark.HOLDS, Outcome.ASSUMED: Mark.ASSUMED, Outcome.REJECTED: Mark.FAILS}
_NOTES = {Outcome.PROVED: "proved", Outcome.ASSUMED: "left to run time", Outcome.REJECTED: "not proved"}
_TRIPLE_WIDTH = 100
_FORMULA_WIDTH = 2000
# α is taken of at most this many formulas. Of more it is shown as `?`, which is always sound.
_MAX_ABSTRACTED = 64

_Item: TypeAlias = tuple[s.Method | None, s.Statement | s.Method | s.Predicate | s.Clause, s.Statement | None]
"""What stands on a line: its method, itself, and for an invariant its loop."""


class Derivations:
    def __init__(self, source: Source, tree: s.Tree, findings: Findings) -> None:
        self._source = source
        self._tree = tree
        self._findings = findings
        self._last_run: tuple[s.Method | None, dict[s.If, bool], Findings] | None = None

    def at(self, line: int, state: State | None) -> list[Node]:
        """With a state, the body that is running is shown on the path that the run took, if that leads to the line."""
        nodes = []
        for method, item, loop in self._lines.get(line, ()):
            point = _point(method, item, loop)
            findings = self._findings
            if state and point and state.point.body.method is method:
                alone = self._on_path(state)
                findings = alone if alone.before.get(point) else findings
            view = _View(self._source, findings, self._findings, state)
            match item:
                case s.Predicate():
                    nodes.append(view.predicate(item))
                case s.Method():
                    nodes.append(view.method(item))
                case s.Clause() if isinstance(loop, s.While):
                    nodes += view.clause(item, loop.invariant, Point(loop, Phase.AGAIN))
                case s.Clause():
                    assert method
                    is_post = item in method.ensures.clauses
                    nodes += view.clause(item, method.ensures if is_post else method.requires, point)
                case _:
                    nodes.append(view.statement(item))
        return nodes

    @cached_property
    def _lines(self) -> dict[int, list[_Item]]:
        lines = defaultdict(list)
        for item in self._items():
            span = item[1].span
            for line in range(span.line, self._source.locate(max(span.start, span.end - 1))[0] + 1):
                lines[line].append(item)
        return lines

    def _items(self) -> Iterator[_Item]:
        yield from ((None, predicate, None) for predicate in self._tree.predicates)
        for method in (*self._tree.methods, None):
            if method:
                yield method, method, None
                yield from ((method, clause, None) for clause in (*method.requires.clauses, *method.ensures.clauses))
            for statement in s.statements_in(method.body if method else self._tree.main):
                yield method, statement, None
                if isinstance(statement, s.While):
                    yield from ((method, clause, statement) for clause in statement.invariant.clauses)

    def _on_path(self, state: State) -> Findings:
        """Execute the running body again, going the run's way at each `if` that it has passed."""
        method = state.point.body.method
        body = method.body if method else self._tree.main
        turns = _turns(body, state)
        if not turns or Point(body[0]) not in self._findings.before:
            return self._findings
        last = self._last_run
        if not (last and last[0] is method and last[1] == turns):
            verifier = Verifier(self._source, turns)
            verifier.body(method, body)
            last = self._last_run = method, turns, verifier.findings
        return last[2]


def _point(method: s.Method | None, item: object, loop: s.Statement | None) -> Point | None:
    if isinstance(item, s.Clause):
        is_post = method and item in method.ensures.clauses
        return Point(loop, Phase.AGAIN) if loop else Point(method, Phase.END) if is_post else None
    return Point(item) if isinstance(item, s.Statement) else None


def _turns(body: Sequence[s.Statement], state: State) -> dict[s.If, bool]:
    """The `if`s that the frame has passed, leaving out those of loops that it has left or is about to test."""
    here, phase = point_of(state)
    turns: dict[s.If, bool] = {}

    def passed(block: Sequence[s.Statement]) -> bool:
        """Whether the frame has gone through the whole block."""
        for statement in block:
            if isinstance(statement, s.While):
                if statement is here:
                    if phase is Phase.AGAIN:
                        passed(statement.body)
                    return False
                if any(each is here for each in s.statements_in(statement.body)):
                    return passed(statement.body)
            elif statement is here:
                return False
            elif isinstance(statement, s.If):
                turns[statement] = took = state.frame.took(statement)
                if not passed(statement.then if took else statement.otherwise):
                    return False
        return True

    passed(body)
    return turns


class _View:
    """`findings` may be those of one path. The errors are always those of the whole program."""

    def __init__(self, source: Source, findings: Findings, whole: Findings, state: State | None) -> None:
        self._source = source
        self._findings = findings
        self._whole = whole
        self._state = state
        self._oracle = Oracle()

    def predicate(self, predicate: s.Predicate) -> Node:
        below = [*Framing(self._source).g_sfrm(predicate.body), *self._errors(predicate.span)]
        return Node(f"{predicate.name} OK", "OKPredicate", _worst(below), predicate.span, below)

    def method(self, method: s.Method) -> Node:
        framing = Framing(self._source)
        below = [*framing.g_sfrm(method.requires), *framing.g_sfrm(method.ensures)]
        for node in below:
            node.folded = node.mark is Mark.HOLDS
        below.append(self._formula("on entry", self._findings.entry.get(method, ()))[1])
        below.append(self._formula("at the end", self._paths(Point(method, Phase.END)))[1])
        below += self._errors(method.span.through(method.end), within=True)
        span, outcomes = method.span.through(method.end), self._whole.outcomes.items()
        assumed = any(outcome is Outcome.ASSUMED and _inside(goal.site.span, span) for goal, outcome in outcomes)
        pre, post = (shorten(notation.show_formula(each), _TRIPLE_WIDTH) for each in (method.requires, method.ensures))
        mark = Mark.ASSUMED if assumed and _worst(below) is Mark.HOLDS else _worst(below)
        return Node(f"⊢ {{{pre}}} {method.title} {{{post}}}", "OKMethod", mark, method.span, below)

    def clause(self, clause: s.Clause, formula: s.Formula, point: Point | None) -> list[Node]:
        nodes = [Framing(self._source).g_sfrm(formula)[list(formula.clauses).index(clause)]]
        if point and (paths := self._paths(point)):
            goals = [goal for goal in self._findings.goals_at(point) if goal.site.span == clause.span]
            implication = self._implication(point, paths, goals, self._source.excerpt(clause.span))
            implication.below = [self._formula(point.phase.value, paths)[1], *implication.children]
            nodes.insert(0, implication)
        return nodes + self._errors(clause.span)

    def statement(self, statement: s.Statement) -> Node:
        paths, code = self._paths(Point(statement)), self._source.excerpt(statement.span)
        rule, errors = HOARE_RULES[type(statement)], self._errors(statement.span)
        if not paths:
            note = "no path that was verified leads here"
            return Node(code, rule, Mark.FAILS if errors else Mark.DIM, statement.span, errors, note=note)
        before, first = self._formula("before", paths)
        after, last = self._formula("after", self._findings.after.get(statement, ()))
        below = [first]
        for phase in (Phase.BEFORE, Phase.TEST, Phase.AGAIN):
            point = Point(statement, phase)
            reached = self._paths(point)
            if phase is not Phase.BEFORE and reached:
                below.append(self._formula(phase.value, reached)[1])
            if goals := self._findings.goals_at(point):
                wanted = " * ".join(dict.fromkeys(goal.text for goal in goals if goal.kind != "overlap"))
                below.append(self._implication(point, reached, goals, wanted))
        below += [*errors, last]
        triple = f"⊢ {{{shorten(before, _TRIPLE_WIDTH)}}} {code} {{{shorten(after, _TRIPLE_WIDTH)}}}"
        gradual = any(path.imprecise for path in paths)
        return Node(triple, "G" * gradual + rule, _worst(below), statement.span, below)

    def _implication(self, point: Point, paths: Sequence[Path], goals: Sequence[Obligation], wanted: str) -> Node:
        outcomes: dict[str, tuple[Outcome, Span]] = {}
        for goal in goals:
            found = self._findings.outcomes[goal], goal.premise
            outcomes[goal.text] = max(outcomes.get(goal.text, found), found)
        below = [Node(text, "", _MARKS[each], span, note=_NOTES[each]) for text, (each, span) in outcomes.items()]
        gradual = any(path.imprecise for path in paths)
        if gradual and _worst(below) is not Mark.FAILS:
            evidence = list(self._findings.evidence.get(point, {}).values()) or paths
            below.append(self._formula("evidence", evidence, precise=True)[1])
        rule = "GImplGrad" if gradual else "GImplNonGrad"
        return Node(f"φ ⟹ {shorten(wanted, _TRIPLE_WIDTH)}", rule, _worst(below), below=below)

    def _paths(self, point: Point) -> Sequence[Path]:
        """Where the run stands, its values tell apart the paths that a formula or a test split."""
        paths, state = self._findings.before.get(point, ()), self._state
        if state and len(paths) > 1 and point_of(state) == point:
            return [path for path in paths if mismatch(self._oracle, path, state) is None] or paths
        return paths

    def _formula(self, label: str, paths: Sequence[Path], precise: bool = False) -> tuple[str, Node]:
        if not paths:
            return "false", Node(f"{label}: false", mark=Mark.DIM, name=label, note="no path gets here")
        if len(paths) > _MAX_ABSTRACTED:
            return "?", Node(f"{label}: ?", name=label, note=f"α of {count(len(paths), 'path')}")
        vocabulary = Vocabulary()
        formulas = [formula_of(self._oracle, path, vocabulary) for path in paths]
        if precise:
            formulas = [each._replace(imprecise=False) for each in formulas]
        text = shorten(str(alpha(self._oracle, formulas)), _FORMULA_WIDTH)
        each = [Node(shorten(one, _FORMULA_WIDTH)) for one in dict.fromkeys(map(str, formulas))]
        if len(each) > 1:
            return text, Node(f"{label}: {text}", below=each, name=label, note=f"α of {count(len(each), 'path')}")
        return text, Node(f"{label}: {text}", name=label, note="merged paths" if paths[0].facts.forks else "")

    def _errors(self, span: Span, within: bool = False) -> list[Node]:
        return [
            Node(each.message, "", Mark.FAILS, each.span, [Node(note) for note in each.notes], name="error")
            for each in self._whole.diagnostics.values()
            if each.severity == "error" and (_inside(each.span, span) if within else each.span == span)
        ]


def _inside(inner: Span, outer: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def _worst(nodes: Sequence[Node]) -> Mark:
    marks = {node.mark for node in nodes}
    return next((mark for mark in (Mark.FAILS, Mark.ASSUMED) if mark in marks), Mark.HOLDS)
