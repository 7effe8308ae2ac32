"""The typing and translation of bodies and programs (Figures 4 and 14). The letters are those of `typing_rules`."""

from collections.abc import Sequence
from typing import NamedTuple

from gvdebug.calculus import Diagnostic, Rejected
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft import syntax
from gvdebug.languages.gft.classes import Method
from gvdebug.languages.gft.declarations import ClassTable
from gvdebug.languages.gft.internal import Body, Role, Variable
from gvdebug.languages.gft.judgements import Judgement
from gvdebug.languages.gft.premises import Operand
from gvdebug.languages.gft.typing_rules import Typing, returning


class Translation(NamedTuple):
    """An accepted program: its bodies in the order of the source, main last, each with its typing derivation."""

    table: ClassTable
    bodies: Sequence[Body]
    derivations: Sequence[Judgement]


def translate(program: syntax.SourceProgram) -> Translation:
    """Raises `Rejected` with the errors of the declarations or, if they have none, with the first of each body."""
    table = ClassTable(program.classes)
    errors: list[Diagnostic] = []
    translated: list[tuple[Body, Judgement]] = []
    for member in (*table.methods, None):
        translator = _Translator(table, program.names)
        try:
            translated.append(translator.m_ok(*member) if member else translator.pg_ok(program.main))
        except Rejected as rejected:
            errors += rejected.diagnostics
    if errors:
        raise Rejected(errors)
    return Translation(table, [body for body, _ in translated], [derivation for _, derivation in translated])


class _Translator(Typing):
    """Translates one body."""

    def pg_ok(self, main: syntax.Expression) -> tuple[Body, Judgement]:
        """PG-ok."""
        j = Judgement(main.span, self.delta, checks=False)
        e = self.premise(j, main)
        return Body("main", e.term, il.End(main.span), e.type, self.ret), self.conclude(j, "PG-ok", e.type, e.term)

    def m_ok(self, method: Method, declaration: syntax.MethodDeclaration) -> tuple[Body, Judgement]:
        """M-ok."""
        span, Tr = declaration.span, method.result
        xs = [Variable(each.name.text, Role.NAMED, each.name.span) for each in declaration.changes]
        for x, change in zip(xs, method.changes, strict=True):
            self.scope[x.name] = x
            self.assign(x, change.before)
        j = Judgement(span, self.delta, checks=True)
        j.variables = xs
        e = self.premise(j, declaration.body, Tr)
        leaving = f"at the exit of `{method.name}`,"
        exits = [
            self.coerce(j, "M-ok", Operand(x, written.after.span), change.after, f"{leaving} `{x.name}` is needed")
            for x, change, written in zip(xs, method.changes, declaration.changes, strict=True)
        ]
        term = returning(span, Variable(self.ret, Role.PASSING, span), e, exits, Tr)
        method.body = Body(f"{method.owner}.{method.name}", term, il.Return(span), Tr, self.ret, xs, method.changes)
        return method.body, self.conclude(j, "M-ok", Tr, term)
