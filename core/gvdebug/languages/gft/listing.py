"""The translation as lines of text, one operation a line."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gvdebug.calculus import Lazy, Listing, ListingLine, Mark
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.classes import Class, Method
from gvdebug.languages.gft.internal import Body, Code, Role, Term, Visit
from gvdebug.languages.gft.notation import bind, operation

# A chain of n statements nests n deep, which no pane is wide enough to show.
_WIDEST_SCOPE_INDENT = 8
_WIDEST_INDENT = 40
_COMMENT_COLUMN = 72


class _Row(NamedTuple):
    indent: int
    visit: Visit
    term: Term


class Layout:
    """The lines of one piece of code, each worded when it is asked for."""

    def __init__(self, code: Code) -> None:
        self.rows = list(_rows(code.term))
        self.place: dict[Term, int] = {}
        """The line of each redex."""
        for index, (_, visit, e) in enumerate(self.rows):
            if isinstance(e, il.Hold) and visit is Visit.LEAVE:
                self.place[e.merge] = index
            else:
                self.place[e] = index
            if visit is Visit.OPERATION and isinstance(e.into, il.Let) and e.into.bound is e:
                self.place[e.into] = index

    def line(self, index: int, margin: str = "") -> ListingLine:
        indent, visit, e = self.rows[index]
        if isinstance(e, il.Let):
            opening, _, closing = bind(e, "(□)").partition("□")
            text = opening if visit is Visit.ENTER else closing
        elif isinstance(e, il.Hold) and visit is Visit.ENTER:
            text = operation(e) + "("
        elif isinstance(e, il.Hold):
            text, e = f") /* {operation(e.merge)} */", e.merge
        elif isinstance(e.into, il.Let) and e.into.bound is e:
            text = bind(e.into, operation(e))
        else:
            text = operation(e)
        mark = Mark.ASSUMED if isinstance(e, il.DYNAMIC) else Mark.DIM if e.inserted else Mark.NONE
        return ListingLine(margin + " " * indent + text, e.span, mark)


def _rows(term: Term) -> Iterator[_Row]:
    indents = [0]
    for visit, e in il.walk(term):
        if visit is Visit.OPERATION:
            yield _Row(indents[-1], visit, e)
        elif isinstance(e, il.Let) and (visit is Visit.LEAVE or not isinstance(e.bound, il.Let | il.Hold)):
            continue
        elif visit is Visit.ENTER:
            yield _Row(indents[-1], visit, e)
            scope = isinstance(e, il.Let) and e.x and e.x.role is Role.PASSING
            deeper = min(indents[-1] + 1, _WIDEST_SCOPE_INDENT) if scope else min(indents[-1] + 2, _WIDEST_INDENT)
            indents.append(max(indents[-1], deeper))
        else:
            indents.pop()
            yield _Row(indents[-1], visit, e)


class Listings:
    def __init__(self) -> None:
        self._layouts: dict[Code, Layout] = {}

    def at(self, e: Term) -> Listing:
        """The body in which e is the redex, with generated code under its operation if e is part of that."""
        body, site = self._layout(il.body_of(e)), il.written(e)
        title = f"Translation of {e.code.name}"
        if site is e:
            return Listing(title, Lazy(len(body.rows), body.line), body.place.get(e))
        generated, start = self._layout(e.code), body.place[site] + 1
        margin, length = " " * body.rows[start - 1].indent + "  → ", len(generated.rows)

        def line(index: int) -> ListingLine:
            if start <= index < start + length:
                return generated.line(index - start, margin if index == start else " " * len(margin))
            return body.line(index if index < start else index - length)

        return Listing(title, Lazy(len(body.rows) + length, line), start + generated.place[e])

    def _layout(self, code: Code) -> Layout:
        if code not in self._layouts:
            self._layouts[code] = Layout(code)
        return self._layouts[code]


def program_text(classes: Sequence[Class], methods: Sequence[Method], main: Body) -> str:
    """The whole internal program, each line of a body with the line of the source that it comes from."""
    declared: dict[Class, list[Method]] = {}
    for method in methods:
        declared.setdefault(method.owner, []).append(method)
    lines: list[str] = []
    for C in classes:
        members = [f"  {field.type} {field.name};" for field in C.own_fields]
        for method in declared.get(C, ()):
            members += [f"  {_header(method)} {{ return", *_body_lines(method.body, "    "), "  }"]
        if C.parent:
            header = f"class {C} extends {C.parent} {{"
            lines += [header, *members, "}"] if members else [header + " }"]
    return "\n".join([*lines, *_body_lines(main, "")])


def _header(method: Method) -> str:
    (receiver, *changes), (_, *xs) = method.changes, method.body.parameters
    parameters = ", ".join(f"{change} {x.name}" for change, x in zip(changes, xs, strict=True))
    return f"{method.result} {method.name}({parameters}) [{receiver}]"


def _body_lines(body: Body, margin: str) -> Iterator[str]:
    layout = Layout(body)
    for index, row in enumerate(layout.rows):
        yield f"{layout.line(index, margin).text:{_COMMENT_COLUMN}}  // line {row.term.span.line}"
