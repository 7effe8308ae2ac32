"""The Hoare rules, each as its effect on the paths that reach a statement.

x is a variable, e an expression, r a receiver's term, φ a formula. On an imprecise state the same function is the
GH rule: the difference lies in `Need`. The paper lets a rule keep any frame φ' that φ implies. Here an old value
keeps its symbol, so the strongest frame is always kept.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from gvdebug.calculus import Source
from gvdebug.languages.vl import notation
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.statics import HOARE_RULES
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.assuming import assume, bind, open_instance
from gvdebug.languages.vl.verifier.explorer import Explorer
from gvdebug.languages.vl.verifier.facts import Facts
from gvdebug.languages.vl.verifier.findings import DeadEnd, Findings, Phase, Point, Site, copies
from gvdebug.languages.vl.verifier.heap import EMPTY, NOTHING, Chunk, Held, Snapshot
from gvdebug.languages.vl.verifier.needing import Need
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.permissions import give_up, hand_over, overlapping
from gvdebug.languages.vl.verifier.terms import NULL, Sort, Term

Paths: TypeAlias = list[Path]


class Hoare:
    """The rules for one body. `turns` holds the way to go at some `if`s, where only one path is wanted."""

    def __init__(
        self, source: Source, explorer: Explorer, findings: Findings, turns: Mapping[s.If, bool] | None = None
    ) -> None:
        self._source = source
        self._explorer = explorer
        self._findings = findings
        self._turns = turns or {}
        self.site: Site | None = None
        """Where the work stands."""
        self.endless = False
        """Whether a path met a loop that it cannot leave."""
        self.merged_tests: list[tuple[Facts, Term]] = []
        """The tests of loops that some of several merged paths may be unable to leave."""

    def need(self, site: Site, bound: Mapping[str, Term] | None = None, names: notation.Renaming | None = None) -> Need:
        self.site = site
        return Need(self._explorer, self._findings, self._source, site, bound, names)

    def h_sec(self, paths: Paths, statements: Sequence[s.Statement]) -> Paths:
        """HSec"""
        for statement in statements:
            if not paths:
                break
            site = Site(HOARE_RULES[type(statement)], Point(statement), statement.span, statement.span)
            self._findings.before[site.point] = copies(paths)
            before, since = len(paths), t.next_serial()
            paths = _RULES[type(statement)](self, paths, statement, site)
            for path in paths:
                path.named = NOTHING
            self.site = site
            paths = self._explorer.join(paths, before, since)
            self._findings.after[statement] = copies(paths)
        return paths

    def _block(self, paths: Paths, statements: Sequence[s.Statement]) -> Paths:
        paths = self.h_sec(paths, statements)
        for statement in statements:
            if isinstance(statement, s.Declare):
                for path in paths:
                    path.forget(statement.name)
        return paths

    def h_declare(self, paths: Paths, declare: s.Declare, site: Site) -> Paths:
        """HDeclare: x ↦ defaultValue(T)"""
        for path in paths:
            path.assign(declare.name, t.constant(s.default_value(declare.type)))
        return paths

    def h_var_assign(self, paths: Paths, assign: s.VarAssign, site: Site) -> Paths:
        """HVarAssign: x ↦ the value of e"""
        need = self.need(site)
        return self._explorer.each(paths, lambda path: path.assign(assign.target.name, need.value(path, assign.value)))

    def h_return(self, paths: Paths, statement: s.Return, site: Site) -> Paths:
        """HReturn: result ↦ the value of e"""
        need = self.need(site)

        def action(path: Path) -> None:
            path.assign(s.RESULT, need.value(path, statement.value))
            path.forget(s.TEMPORARY)

        return self._explorer.each(paths, action)

    def h_new_obj(self, paths: Paths, new: s.New, site: Site) -> Paths:
        """HNewObj: x ≠ null * acc(x.f̄). Nothing is known of the fields' values."""
        for path in paths:
            r = t.fresh(Sort.REF)
            path.record(t.different(r, NULL))
            for f in new.cls.fields:
                path.add(Chunk(r, (new.name, f.name), t.fresh(t.sort_of(f.type)), firm=True), apart=True)
            path.assign(new.target.name, r)
        return paths

    def h_field_assign(self, paths: Paths, assign: s.FieldAssign, site: Site) -> Paths:
        """HFieldAssign: a chunk that may be the same location stays held, and its value is forgotten."""
        need, explorer = self.need(site), self._explorer

        def action(path: Path) -> None:
            r, v = need.value(path, assign.target.receiver), need.value(path, assign.value)
            chunk = need.permission(path, r, assign.target)
            dropped = overlapping(explorer, path, chunk)
            unsure = [each for each in dropped if not explorer.surely(path, t.equal(each.receiver, r))]
            for each in dropped:
                path.heap = path.heap.without_chunk(each)
            path.heap = path.heap.with_chunk(chunk._replace(value=v)).without_imprecise_instances()
            if not chunk.firm:
                path.heap = path.heap._replace(instances=EMPTY.instances)
            for each in unsure:
                path.add(each._replace(value=t.fresh(v.sort)), fresh=True)
            path.forget(s.TEMPORARY)

        return explorer.each(paths, action)

    def h_assert(self, paths: Paths, statement: s.Assert, site: Site) -> Paths:
        """HAssert: what is assumed stays known."""
        return self.need(site).formula(paths, statement.formula)

    def h_release(self, paths: Paths, release: s.Release, site: Site) -> Paths:
        """HRelease"""
        paths = self.need(site).formula(paths, release.formula)
        paths = self._explorer.each(paths, lambda path: give_up(self._explorer, path))
        for path in paths:
            path.heap = path.heap.without_imprecise_instances()
        return paths

    def h_app(self, paths: Paths, call: s.Call, site: Site) -> Paths:
        """HApp: need y ≠ null and the precondition, hand it over, assume the postcondition."""
        method, explorer, need = call.method, self._explorer, self.need(site)

        def evaluate(path: Path) -> dict[str, Term]:
            bound = {s.THIS: need.value(path, call.receiver)} if call.receiver else {}
            bound |= bind(method.parameters, need.values(path, call.arguments))
            if call.receiver:
                need.non_null(path, bound[s.THIS], call.receiver)
            return bound

        site = site._replace(purpose=f" for the precondition of `{method.title}`")
        returned = []
        for start, bound in explorer.run(paths, evaluate):
            ready = self.need(site, bound, _names(call)).formula([start], method.requires)
            bound[s.RESULT] = t.fresh(t.sort_of(method.type))
            for path in explorer.each(ready, lambda path: hand_over(explorer, path, method.requires)):
                before = path.copy()
                returned += (after := assume(explorer, path, method.ensures, bound))
                if not after:
                    self._cannot_return(site, method, before)
                elif call.target:
                    for each in after:
                        each.assign(call.target.name, bound[s.RESULT])
        return returned

    def _cannot_return(self, site: Site, method: s.Method, path: Path) -> None:
        reason = f"the postcondition of `{method.title}` contradicts what is known"
        error, warning = f"the call cannot return: {reason}", f"on one path the call cannot return: {reason}"
        self._findings.dead_ends.append(DeadEnd(site, error, warning, path))

    def h_fold(self, paths: Paths, fold: s.Fold, site: Site) -> Paths:
        """HFold: need the body, and trade what it named for an instance that remembers the values."""
        predicate, explorer, need = fold.instance.predicate, self._explorer, self.need(site)
        site = site._replace(purpose=f" for the body of `{predicate.name}`")
        folded = []
        for start, arguments in explorer.run(paths, lambda path: need.values(path, fold.instance.arguments)):
            body = self.need(site, bind(predicate.parameters, arguments), _names(fold.instance))
            for path, snapshot in explorer.run(body.formula([start], predicate.body), self._take_snapshot):
                path.heap = path.heap.with_instance(Held(predicate, arguments, snapshot))
                path.imprecise |= predicate.body.imprecise
                folded.append(path)
        return folded

    def _take_snapshot(self, path: Path) -> Snapshot:
        snapshot = Snapshot()
        for conjunct, part in path.named.parts.items():
            if isinstance(conjunct, s.Acc) and isinstance(part, Chunk):
                snapshot.values[conjunct] = part.value
            elif isinstance(conjunct, s.Instance) and isinstance(part, Held):
                snapshot.snapshots[conjunct] = part.snapshot
        give_up(self._explorer, path)
        return snapshot

    def h_unfold(self, paths: Paths, unfold: s.Unfold, site: Site) -> Paths:
        """HUnfold: need the instance and open it. One that was assumed may overlap all that is held."""
        instance, need = unfold.instance, self.need(site)
        unfolded = []
        for path, arguments in self._explorer.run(paths, lambda path: need.instance(path, instance)):
            before, held, warning = path.copy(), path.named.parts[instance], ""
            error = f"the body of `{notation.show_conjunct(instance)}` cannot hold"
            if not isinstance(held, Held):
                held, warning = Held(instance.predicate, arguments, Snapshot()), f"on one path {error}"
                path.heap = EMPTY.with_instance(held)
            path.named = NOTHING
            unfolded += (after := open_instance(self._explorer, path, held))
            if not after:
                self._findings.dead_ends.append(DeadEnd(site, error, warning, before))
        return unfolded

    def h_if(self, paths: Paths, statement: s.If, site: Site) -> Paths:
        """HIf"""
        then, otherwise = self.need(site).split(paths, statement.test)
        if statement in self._turns:
            then, otherwise = (then, []) if self._turns[statement] else ([], otherwise)
        return self._block(then, statement.then) + self._block(otherwise, statement.otherwise)

    def h_while(self, paths: Paths, loop: s.While, site: Site) -> Paths:
        """HWhile: the body and the test have only what the invariant names. The rest comes back after the loop."""
        invariant, explorer = loop.invariant, self._explorer
        paths = self.need(site._replace(purpose=" for the invariant on entry")).formula(paths, invariant)
        site = site._replace(point=Point(loop, Phase.TEST))
        heads = self._findings.before[site.point] = []
        assigned = _assigned(loop)
        inside: Paths = []
        outside: Paths = []
        for path in explorer.each(paths, lambda path: hand_over(explorer, path, invariant)):
            frame, path.heap = path.heap, EMPTY
            for x in assigned:
                path.assign(x, t.fresh(t.sort_of(loop.scope[x])))
            heads += copies(head := assume(explorer, path, invariant))
            true, false = self._test(head, loop, site)
            for each in false:
                each.put_back(frame)
            inside += true
            outside += (exits := explorer.alive(false))
            self.endless |= bool(true or false) and not exits
        self._again(self._block(inside, loop.body), loop)
        return outside

    def _test(self, paths: Paths, loop: s.While, site: Site) -> tuple[Paths, Paths]:
        need = self.need(site)
        tested = self._explorer.run(paths, lambda path: need.value(path, loop.test))
        if len(tested) == 1 and tested[0][0].facts.forks:
            self.merged_tests.append((tested[0][0].facts, tested[0][1]))
        halves = [self._explorer.split(path, test) for path, test in tested]
        return [each for true, _ in halves for each in true], [each for _, false in halves for each in false]

    def _again(self, paths: Paths, loop: s.While) -> None:
        step = loop.invariant.clauses[0].span if loop.invariant.clauses else loop.span
        site = Site("HWhile", Point(loop, Phase.AGAIN), step, step, " for the invariant after the body")
        self._findings.before[site.point] = copies(paths)
        self.need(site).formula(paths, loop.invariant, at_clauses=True)


_RULES: dict[type, Callable[[Hoare, Paths, Any, Site], Paths]] = {
    s.Declare: Hoare.h_declare,
    s.VarAssign: Hoare.h_var_assign,
    s.Return: Hoare.h_return,
    s.New: Hoare.h_new_obj,
    s.FieldAssign: Hoare.h_field_assign,
    s.Assert: Hoare.h_assert,
    s.Release: Hoare.h_release,
    s.Call: Hoare.h_app,
    s.Fold: Hoare.h_fold,
    s.Unfold: Hoare.h_unfold,
    s.If: Hoare.h_if,
    s.While: Hoare.h_while,
}


def written(statement: s.Statement) -> str | None:
    """The variable that a statement assigns or declares."""
    match statement:
        case s.VarAssign() | s.New() | s.Call():
            return statement.target.name if statement.target else None
        case s.Return():
            return s.RESULT
        case s.Declare():
            return statement.name
    return None


def _assigned(loop: s.While) -> list[str]:
    names = dict.fromkeys([written(each) for each in s.statements_in(loop.body)])
    return [x for x in names if x and x in loop.scope]


def _names(use: s.Call | s.Instance) -> notation.Renaming:
    return {name: notation.show_operand(argument) for name, argument in s.bindings(use)}
