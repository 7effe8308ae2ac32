"""A derivation as LaTeX, for the package ebproof."""

from collections.abc import Sequence

from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.session import Session
from gvdebug.engine.view import View
from gvdebug.errors import InputError
from gvdebug.exports.clipping import Room, clip_derivation, one_line
from gvdebug.exports.contents import derivation_of, file_name, view_at
from gvdebug.exports.proof_layout import Tree, lay_out
from gvdebug.exports.tex_text import tex
from gvdebug.text.display import count

_ROOM = Room(rows=500, siblings=40, levels=60)
_MOST_DERIVATIONS = 12
# Characters of 9-point typewriter type across a landscape page, and across a wide column of someone's paper.
_PAGE_COLUMNS = 150
_FRAGMENT_COLUMNS = 100

_PACKAGES = r"\usepackage{amssymb,color,ebproof,graphicx}"
_PREAMBLE = rf"""\documentclass{{article}}
\usepackage[a4paper,landscape,margin=15mm]{{geometry}}
{_PACKAGES}
\pagestyle{{empty}}
\raggedright
\begin{{document}}"""
_STYLE = (
    r"\begingroup\small\frenchspacing",
    r"\ebproofset{center=false, template=\ttfamily\inserttext,",
    r"  right label template=\footnotesize\rmfamily\scshape\inserttext}",
)
_SHRINK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def latex(session: Session, static: bool = False, fragment: bool = False) -> str:
    """The derivation of the step about to be taken or, if `static`, the typing or Hoare derivation of its line.

    A `fragment` is for `\\input`. Raises `InputError` if there is no such derivation.
    """
    title, roots = _static(session) if static else _dynamic(session)
    writer = _Writer(_FRAGMENT_COLUMNS if fragment else _PAGE_COLUMNS)
    for root in roots[:_MOST_DERIVATIONS]:
        writer.derivation(root)
    more = len(roots) - _MOST_DERIVATIONS
    body = [*_STYLE, *writer.lines, *[f"({count(more, 'more derivation')} left out)\\par"] * (more > 0), r"\endgroup"]
    if fragment:
        return "\n".join([f"% Needs {_PACKAGES}", *body, ""])
    heading = rf"\noindent\texttt{{{tex(file_name(session), typewriter=True)}}}: {tex(title)}\par\nopagebreak"
    return "\n".join([_PREAMBLE, heading, *body, r"\end{document}", ""])


def _dynamic(session: Session) -> tuple[str, Sequence[Node]]:
    view, root = derivation_of(session)
    if root is None:
        raise InputError(f"{file_name(session)}: the program takes no step, so there is no derivation to export")
    if view.span is None:
        return f"the derivation of the whole run, of {count(view.position, 'step')}", [root]
    failure = f"; {one_line(view.failure.message, 200)}" if view.status == "failed" and view.failure else ""
    return f"the derivation at step {view.position:,}, line {view.span.line}{failure.replace('`', '')}", [root]


def _static(session: Session) -> tuple[str, Sequence[Node]]:
    view = View(session) if session.span or not session.position else view_at(session, session.position - 1)
    if view.span is None:
        raise InputError(f"{file_name(session)}: the program takes no step, so there is no line to derive")
    roots = view.static_derivation(view.span.line)
    if not roots:
        raise InputError(f"{file_name(session)}: line {view.span.line} has no static derivation to export")
    return f"the static derivation of line {view.span.line}", roots


class _Writer:
    def __init__(self, columns: int) -> None:
        self.lines: list[str] = []
        self._columns = columns
        self._names = 0
        self._waiting: list[tuple[str, Tree]] = []

    def derivation(self, root: Node) -> None:
        """The tree, and then its parts in the order in which they were named."""
        self._waiting = [("", lay_out(clip_derivation(root, _ROOM), self._columns))]
        for name, tree in self._waiting:
            self.lines += [r"\begin{center}\medskip", _SHRINK_TO_FIT, *[rf"${name} =$\quad"] * bool(name)]
            self._proof(tree, 0)
            self.lines += ["}", r"\end{center}"]

    def _proof(self, tree: Tree, depth: int) -> None:
        self._line(depth, r"\begin{prooftree}")
        self._tree(tree, depth + 1)
        self._line(depth, r"\end{prooftree}%")

    def _tree(self, tree: Tree, depth: int) -> None:
        mark = tree.row.node.mark
        if tree.named:
            self._names += 1
            name = rf"\mathcal{{D}}_{{{self._names}}}"
            self._waiting.append((name, tree.named))
            self._line(depth, rf"\hypo{{{_coloured(f'${name}$', mark)}}}")
            return
        text = _coloured(_stacked(tree.lines), mark)
        premises = self._premises(tree, depth + 1)
        if premises or tree.label:
            style = "[dashed]" if mark is Mark.OPEN or tree.row.gap else ""
            label = f"[{{{tree.label}}}]" if tree.label else ""
            self._line(depth, rf"\infer{style}{{{premises}}}{label}{{{text}}}")
        else:
            self._line(depth, rf"\hypo{{{text}}}")

    def _premises(self, tree: Tree, depth: int) -> int:
        """Write what stands above the line, and return how many trees ebproof will see there."""
        if tree.row.cut:
            self._line(depth, r"\hypo{$\vdots$ \textrm{\itshape(left out)}}")
            return 1
        if len(tree.premises) > 1:
            self._line(depth, r"\hypo{\begin{tabular}[b]{@{}c@{}}")
            for row in tree.premises:
                for premise in row:
                    self._proof(premise, depth + 1)
                    if premise is not row[-1]:
                        self._line(depth + 1, r"\hspace{1.5em}%")
                if row is not tree.premises[-1]:
                    self._line(depth + 1, r"\\[1ex]")
            self._line(depth, r"\end{tabular}}")
            return 1
        premises = tree.premises[0] if tree.premises else []
        for premise in premises:
            self._tree(premise, depth)
        return len(premises)

    def _line(self, depth: int, code: str) -> None:
        self.lines.append("  " * depth + code)


def _stacked(lines: list[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    return r"\begin{tabular}[b]{@{}l@{}}" + r"\\{}".join(lines) + r"\end{tabular}"


def _coloured(code: str, mark: Mark) -> str:
    return rf"\textcolor[rgb]{{.75,0,0}}{{{code}}}" if mark is Mark.FAILS else code
