"""From a typed program to its redexes, each linked to the next and to the contexts around it."""

from collections.abc import Sequence

from immutables import Map

from gvdebug.calculus import Span
from gvdebug.languages.icl import machine
from gvdebug.languages.icl.notation import parts
from gvdebug.languages.icl.state import Body, Class, Context, Redex, Rule
from gvdebug.languages.icl.statics import Checked
from gvdebug.languages.icl.store import temporary
from gvdebug.languages.icl.syntax import (
    LPTR,
    THIS,
    Addr,
    Assign,
    Call,
    Declaration,
    Deref,
    Error,
    Field,
    Main,
    Method,
    New,
    Null,
    Seq,
    Skip,
    Statement,
    Term,
    Type,
    Var,
)

# For each form and each hole in it: the congruence rule, and the rule for when the hole holds `error`.
_CONTEXTS: dict[tuple[type, int], tuple[str, str]] = {
    (Assign, 0): ("EVAL_STMT_ASSIGN_CONG1", "EVAL_STMT_ASSIGN_ERR1"),
    (Assign, 1): ("EVAL_STMT_ASSIGN_CONG2", "EVAL_STMT_ASSIGN_ERR2"),
    (Seq, 0): ("EVAL_STMT_SEQ_CONG", "EVAL_STMT_SEQ_ERROR"),
    (Field, 0): ("EVAL_EXP_FLD_CONG", "EVAL_EXP_FLD_ERR"),
    (Call, 0): ("EVAL_EXP_METH_CONG1", "EVAL_EXP_METH_ERR1"),
    (Call, 1): ("EVAL_EXP_METH_CONG2", "EVAL_EXP_METH_ERR2"),
    (Method, 0): ("EVAL_EXP_BODY_CONG1", "EVAL_EXP_BODY_ERR1"),
    (Method, 1): ("EVAL_EXP_BODY_CONG2", "EVAL_EXP_BODY_ERR2"),
    (Addr, 0): ("EVAL_EXP_ADDR_CONG", "EVAL_EXP_ADDR_ERROR"),
    (Deref, 0): ("EVAL_EXP_DEREF_CONG", "EVAL_EXP_DEREF_ERROR"),
}
STEP_RULES = (*machine.AXIOMS, *(propagation for _, propagation in _CONTEXTS.values()))


class Linker:
    def __init__(self, program: Main, checked: Checked) -> None:
        self._checked = checked
        self._rules: dict[type, Rule] = {
            Assign: machine.assign,
            Seq: machine.eval_stmt_seq_skip,
            Var: machine.eval_exp_var,
            Field: machine.eval_exp_fld,
            Deref: machine.eval_exp_deref,
            Null: machine.eval_exp_null,
            Addr: machine.eval_exp_addr,
            New: machine.eval_exp_new,
            Call: machine.eval_exp_meth,
        }
        self._last: Redex | None = None
        self.lines: set[int] = set()
        self.Δ: dict[str, Class] = {}
        for _, C, fields, methods in program.structs:
            types = {x: τ for _, τ, x in fields}
            bodies = {method.name: self._method(C, method) for method in methods}
            self.Δ[C] = Class(tuple(types), types, checked.layouts[Type(C)], bodies)
        self.main = self._open("main", (), program.locals)
        self._statement(program.body, None)
        self._emit(machine.stop, Skip(program.span), None, None)

    def _method(self, C: str, method: Method) -> Body:
        this = Declaration(method.span, Type(LPTR, Type(C)), THIS)
        body = self._open(f"{C}.{method.name}", (this, method.parameter), method.locals)
        body.source, body.τ1, body.parameter = method, method.type, method.parameter.name
        body.may_dangle = self._checked.layouts[method.type].reaches_stack
        place = method.result.span
        self._statement(method.body, _context(method, 0, place, None))
        self._evaluate(method.result.operand, _context(method, 1, place, None))
        self._emit(machine.eval_exp_body_ret, method, place, None)
        return body

    def _open(self, name: str, passed: Sequence[Declaration], locals_: Sequence[Declaration]) -> Body:
        body = self._body = Body()
        body.name, body.Δ = name, self.Δ
        body.Ψ = {x: τ for _, τ, x in (*passed, *locals_)}
        body.bases = [x for _, _, x in (*passed, *locals_)]
        body.variables = len(body.bases)
        body.defaults = Map({x: self._checked.layouts[τ].default for _, τ, x in locals_})
        self._last = None
        return body

    def _statement(self, s: Statement, context: Context | None) -> None:
        while isinstance(s, Seq):
            self._evaluate(s.first, _context(s, 0, s.span, context))
            self._emit(self._rules[Seq], s, s.span, context)
            s = s.rest
        self._evaluate(s, context)

    def _evaluate(self, term: Term, context: Context | None) -> None:
        if isinstance(term, Skip):
            return
        if isinstance(term, Error):
            assert context
            self._emit(machine.propagate, context.term, term.span, context.outer).hole = context
            return
        for hole, part in enumerate(parts(term)):
            self._evaluate(part, _context(term, hole, term.span, context))
        redex = self._emit(self._rules[type(term)], term, term.span, context)
        if isinstance(term, Var | Field | Call | New):
            redex.name = term.name
        if isinstance(term, Null | New | Addr | Call):
            redex.fresh = temporary(redex.temporaries + 1)
            self._body.bases.append(redex.fresh)
            self._body.Ψ[redex.fresh] = self._checked.types[term.span]

    def _emit(self, rule: Rule, term: Term, span: Span | None, context: Context | None) -> Redex:
        redex = Redex(rule, term, span, context, self._body)
        redex.temporaries = len(self._body.bases) - self._body.variables
        if self._last:
            self._last.next = redex
        else:
            self._body.entry = redex
        if span:
            self.lines.add(span.line)
        self._last = redex
        return redex


def _context(term: Term, hole: int, span: Span, outer: Context | None) -> Context:
    held = 0 if outer is None else outer.held + hole
    return Context(term, hole, span, *_CONTEXTS[type(term), hole], held, outer)
