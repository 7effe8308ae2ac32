"""The OK rules, as far as they go beyond names and types (section 2)."""

from collections.abc import Mapping, Sequence

from gvdebug.calculus import Diagnostic, Source
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import specifications
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.assuming import assume
from gvdebug.languages.vl.verifier.explanations import known
from gvdebug.languages.vl.verifier.explorer import Explorer, TooManyPaths, too_many_paths
from gvdebug.languages.vl.verifier.findings import Findings, Outcome, Phase, Point, Site, copies
from gvdebug.languages.vl.verifier.hoare import Hoare, written
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import NULL
from gvdebug.languages.vl.verifier.unmerging import where_provable


class Verifier:
    """Each body is verified whatever happens in the others."""

    def __init__(self, source: Source, turns: Mapping[s.If, bool] | None = None) -> None:
        self.explorer = Explorer()
        self.findings = Findings()
        self._source = source
        self._turns = turns

    def ok_program(self, tree: s.Tree) -> None:
        """OKProgram: the top-level statements are verified too, from the precise `true`."""
        for predicate in tree.predicates:
            self.ok_predicate(predicate)
        for method in tree.methods:
            self.ok_method(method)
        self._check_invariants(tree.main)
        self.body(None, tree.main)

    def ok_predicate(self, predicate: s.Predicate) -> None:
        """OKPredicate"""
        self._specification_ok("OKPredicate", f"the body of `{predicate.name}`", predicate.body, predicate.scope)

    def ok_method(self, method: s.Method) -> None:
        """OKMethod: ∅ ⊢sfrm pre, ∅ ⊢sfrm post, ¬writesTo(s̄, x), and ⊢ {pre} s̄ {post}"""
        pre = self._specification_ok("OKMethod", "the precondition", method.requires, method.scope)
        post = self._specification_ok("OKMethod", "the postcondition", method.ensures, method.scope)
        self._check_parameters_kept(method)
        self._check_invariants(method.body)
        if pre and post:
            self.body(method, method.body)

    def _specification_ok(self, rule: str, what: str, formula: s.Formula, scope: s.Scope) -> bool:
        if fault := specifications.fault(self._source, self.explorer, rule, what, formula, scope):
            self.findings.report(fault)
        return fault is None

    def _check_invariants(self, body: Sequence[s.Statement]) -> None:
        for loop in s.statements_in(body):
            if isinstance(loop, s.While):
                self._specification_ok("HWhile", "the invariant", loop.invariant, loop.scope)

    def _check_parameters_kept(self, method: s.Method) -> None:
        for statement in s.statements_in(method.body):
            if (name := written(statement)) and name in method.scope and name != s.RESULT:
                message = f"`{name}` must not change: the postcondition speaks of the value that the caller passed"
                notes = ("help: copy it into a local variable",)
                self.findings.report(Diagnostic("OKMethod", statement.span, message, notes=notes))

    def body(self, method: s.Method | None, statements: Sequence[s.Statement]) -> None:
        """⊢ {pre} s̄ {post}"""
        findings, hoare = self.findings, Hoare(self._source, self.explorer, self.findings, self._turns)
        errors = findings.errors
        try:
            paths = hoare.h_sec(self._enter(method) if method else [Path()], statements)
            findings.before[Point(method, Phase.END)] = copies(paths)
            if method and method.ensures.clauses:
                step = method.ensures.clauses[0].span
                site = Site("OKMethod", Point(method, Phase.END), step, step, " for the postcondition")
                paths = hoare.need(site).formula(paths, method.ensures, at_clauses=True)
        except TooManyPaths:
            if hoare.site:
                findings.report(too_many_paths(hoare.site.rule, hoare.site.span))
            elif method:
                findings.report(too_many_paths("OKMethod", method.span))
            paths = []
        self._judge_dead_ends(fatal=not (paths or findings.errors > errors or self._endless(hoare)))

    def _enter(self, method: s.Method) -> list[Path]:
        path = Path()
        for name in (s.THIS, *(each.name for each in method.parameters), s.RESULT):
            if name in method.scope:
                path.assign(name, t.fresh(t.sort_of(method.scope[name])))
        if method.owner:
            path.record(t.different(path.store[s.THIS], NULL))
        paths = assume(self.explorer, path, method.requires)
        self.findings.entry[method] = copies(paths)
        return paths

    def _endless(self, hoare: Hoare) -> bool:
        """A loop that cannot be left counts as reaching the end."""
        return hoare.endless or any(where_provable(self.explorer.oracle, *each) for each in hoare.merged_tests)

    def _judge_dead_ends(self, fatal: bool) -> None:
        """The gradual guarantee forbids an error while any path gets through: `?` may rule the others out."""
        findings = self.findings
        for site, error, warning, path, obligation in findings.dead_ends:
            if not fatal:
                if warning:
                    findings.warn(site, warning)
            elif (site.span, error) not in findings.diagnostics:
                findings.report(Diagnostic(site.rule, site.span, error, notes=known(self.explorer.oracle, path)))
                if obligation:
                    findings.meet(obligation, Outcome.REJECTED)
        findings.dead_ends.clear()
