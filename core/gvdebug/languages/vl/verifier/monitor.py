"""Whether a state of the run is one that a static state describes: the clause "φ holds" of section 6.1."""

from __future__ import annotations

from gvdebug.calculus import Ref, Violation
from gvdebug.languages.vl import notation
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.describing import formula_of
from gvdebug.languages.vl.verifier.findings import Findings, Phase, Point
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.patterns import Instance, Pattern
from gvdebug.languages.vl.verifier.terms import Sort, Term
from gvdebug.text.display import shorten

_PHASES = {"ESWhileTest": Phase.TEST, "ESWhileFinish": Phase.AGAIN}


def point_of(state: State) -> Point:
    point = state.point
    if point.statement is None:
        return Point(point.body.method, Phase.END)
    return Point(point.statement, _PHASES.get(point.rule, Phase.BEFORE))


class Monitor:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._oracle = Oracle()
        self._patterns: dict[Path, Pattern | None] = {}
        """A path gets a pattern when it fits for the second time, so code that runs once pays for none."""

    def check(self, state: State) -> None:
        """Raise `Violation` unless the top frame is in one of the static states of its point."""
        paths, reasons = self._findings.before.get(point_of(state), ()), []
        for path in paths:
            if (pattern := self._patterns.get(path)) and pattern.fits(state):
                return
        for path in paths:
            match = _Match(self._oracle, path)
            if (reason := match.mismatch(state)) is None:
                self._remember(path, state, match)
                return
            reasons.append(reason)
        if not paths:
            raise Violation("φ holds", "the run is where the verifier found that no path leads")
        formula = shorten(str(formula_of(self._oracle, paths[0])), 200)
        others = ", and no other path fits" if len(paths) > 1 else ""
        raise Violation("φ holds", f"the static state is `{formula}`, but {reasons[0]}{others}")

    def _remember(self, path: Path, state: State, match: _Match) -> None:
        if path in self._patterns:
            pattern = self._patterns[path] = self._patterns[path] or Pattern(path)
            pattern.remember(state, match.chunks, match.instances)
        else:
            self._patterns[path] = None


def mismatch(oracle: Oracle, path: Path, state: State) -> str | None:
    """Why H, ρ, A ⊨ φ is false of the top frame, or `None` if it is true."""
    return _Match(oracle, path).mismatch(state)


class _Unknown:
    pass


class _Match:
    def __init__(self, oracle: Oracle, path: Path) -> None:
        self.chunks = 0
        """How many were found to be of an object."""
        self.instances: list[Instance] = []
        """Those whose arguments were found to have values."""
        self._oracle = oracle
        self._path = path
        self._facts = path.facts
        self._values: dict[Term, s.Value] = {}

    def mismatch(self, state: State) -> str | None:
        for name, term in self._path.store.items():
            self._equate(term, state.rho[name])
        chunks = list(self._path.heap.chunks())
        while self._oracle.satisfiable(self._facts):
            found = {each: o for each in chunks if isinstance(o := self._value(each.receiver, each.field[0]), Ref)}
            if not found:
                return self._false_instance(state)
            for chunk, o in found.items():
                if not state.holds(o, chunk.field[1]):
                    return f"the frame lacks the permission for {o}.{chunk.field[1]}"
                self._equate(chunk.value, state.read(o, chunk.field[1]))
            self.chunks += len(found)
            chunks = [chunk for chunk in chunks if chunk not in found]
        return "the values contradict its facts"

    def _false_instance(self, state: State) -> str | None:
        for held in self._path.heap.held():
            parameters = zip(held.arguments, held.predicate.parameters, strict=True)
            found = [self._value(term, each.type) for term, each in parameters]
            values = [each for each in found if not isinstance(each, _Unknown)]
            if len(values) == len(found):
                if not state.satisfies(held.predicate, values):
                    return f"{held.predicate.name}({', '.join(map(notation.show_value, values))}) does not hold"
                self.instances.append((held.predicate, values))
        return None

    def _equate(self, term: Term, value: s.Value) -> None:
        self._values[term] = value
        self._facts = self._facts.adding(t.equal(term, t.constant(value)))

    def _value(self, term: Term, type_: str) -> s.Value | _Unknown:
        """The value that a term provably has."""
        if term in self._values:
            return self._values[term]
        if term.sort is Sort.REF and term.op == "symbol" and term not in self._facts.linked:
            return _Unknown()
        numbers = [term.value] if term.op == "const" else self._oracle.model(self._facts, [term])
        if not numbers:
            return _Unknown()
        [n] = numbers
        value = n if type_ == s.INT else bool(n) if type_ == s.BOOL else Ref(n, type_) if n else None
        return value if self._oracle.provable(self._facts, t.equal(term, t.constant(value))) else _Unknown()
