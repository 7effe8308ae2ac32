"""A report as one HTML file, with no script and no use of the network."""

from collections.abc import Sequence
from pathlib import Path

from gvdebug.engine.causes import Story
from gvdebug.engine.outline import Node
from gvdebug.engine.session import Session
from gvdebug.engine.view import View
from gvdebug.exports import contents
from gvdebug.exports.clipping import Room, Row, clip, clip_derivation, one_line
from gvdebug.exports.highlighting import Highlighter, as_html
from gvdebug.text.display import count
from gvdebug.text.source import Span
from gvdebug.version import __version__

_DERIVATION_ROOM = Room(rows=200, siblings=24, levels=24)
_PANE_ROOM = Room(rows=200, siblings=40)
_WHOLE_SOURCE = 100_000
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def html_report(session: Session) -> str:
    """What `markdown_report` says, with the stack, heap and permissions at the failure and at each note."""
    return _Page(session).html()


class _Page:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._source = session.source
        self._highlighter = Highlighter(session.language, session.source)

    def html(self) -> str:
        session = self._session
        subject = contents.at_failure(session)
        view, story = View(subject), session.why()
        name, outcome = as_html(contents.file_name(session)), as_html(contents.outcome(view))
        style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
        parts = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{name}: {outcome}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            f"<header><p>{name} · {as_html(session.language.title)}</p>",
            f'<h1 class="{view.status}">{outcome}</h1></header>',
            self._scene(view, contents.derivation_of(subject)[1], self._causes(view, story) if story else ""),
            self._notes(),
            self._reproduction(),
            "</body>\n</html>\n",
        ]
        return "\n".join(filter(None, parts))

    def _scene(self, view: View, derivation: Node | None, causes: str = "") -> str:
        facts = "".join(f"<dt>{label}</dt><dd>{_prose(text)}</dd>" for label, text in contents.facts(view))
        parts = [f'<section class="scene {view.status}"><dl>{facts}</dl>']
        if view.span:
            lines = self._lines(contents.excerpts_around(self._source, view.span), view.span)
            parts.append(_pane("Source", lines))
        parts.append(causes)
        if derivation:
            parts.append(_pane("Derivation", _outline([clip_derivation(derivation, _DERIVATION_ROOM)])))
        panes = (
            ("Stack", view.stack),
            ("Heap", view.heap),
            (self._session.language.permissions_title, view.permissions),
        )
        state = "".join(_pane(title, _outline(clip(rows, _PANE_ROOM))) for title, rows in panes if len(rows))
        return "\n".join([*filter(None, parts), f'<div class="state">{state}</div></section>'])

    def _lines(self, excerpts: Sequence[contents.Excerpt], marked: Span | None) -> str:
        rows = []
        for each in excerpts:
            code = each.before + self._highlighter.html(each.start, each.end, marked) + each.after
            here = " here" if marked and each.line == marked.line else ""
            rows.append(f'<span class="line{here}" data-line="{each.line}">{code}\n</span>')
        return f'<pre class="source">{"".join(rows)}</pre>'

    def _causes(self, view: View, story: Story) -> str:
        subject = contents.subject_of(story, view)
        items = []
        for cause in story.nearest:
            line = self._lines([contents.excerpt(self._source, cause.line, cause.span.column)], None)
            items.append(f"<li><b>Step {cause.step:,}:</b> {_prose(one_line(cause.message))}{line}</li>")
        parts = [
            f"<p><b>State:</b> {_prose(subject)}</p>" if subject else "",
            f"<ol>{''.join(items)}</ol>" if items else "<p>No earlier step contributed.</p>",
            f'<p class="dim">{count(story.more, "earlier cause")} left out.</p>' if story.more else "",
            f"<p><b>Help:</b> {_prose(one_line(story.help))}</p>" if story.help else "",
        ]
        return _pane("Causes, nearest first", f'<div class="causes">{"".join(parts)}</div>')

    def _notes(self) -> str:
        notes, others = contents.listed_notes(self._session)
        parts = []
        for note in notes:
            view = contents.view_at(self._session, note.step)
            parts += [
                f"<h2>Note at step {note.step:,}</h2>",
                f"<blockquote>{_prose(one_line(note.text, contents.NOTE_WIDTH))}</blockquote>",
                self._scene(view, view.derivation),
            ]
        return "\n".join(parts + [f'<p class="dim">{others}</p>'] * bool(others))

    def _reproduction(self) -> str:
        session, source = self._session, self._source
        lines = contents.line_count(source)
        parts = [
            f"<h2>How to reproduce</h2>\n<p>With gvdebug {__version__} and the program:</p>",
            f'<pre class="command">{as_html(contents.command_line(session))}</pre>',
        ]
        if len(source.text) <= _WHOLE_SOURCE:
            whole = [
                contents.Excerpt(line, source.offset(line), source.offset(line) + len(source.lines[line - 1]))
                for line in range(1, lines + 1)
            ]
            parts.append(_pane(f"{contents.file_name(session)} ({count(lines, 'line')})", self._lines(whole, None)))
        else:
            parts.append(f'<p class="dim">The program ({count(lines, "line")}) is left out for its size.</p>')
        if commands := "\n".join(contents.commands_given(session)):
            parts.append(_pane("The commands given, and where each landed", f"<pre>{as_html(commands)}</pre>"))
        return "\n".join(parts)


def _pane(title: str, body: str) -> str:
    return f'<details class="pane" open><summary>{as_html(title)}</summary><div>{body}</div></details>'


def _outline(rows: Sequence[Row]) -> str:
    return f'<ul class="outline">{"".join([_item(row) for row in rows])}</ul>'


def _item(row: Row) -> str:
    mark = row.node.mark
    sign = "⋮" if row.gap else contents.SIGNS.get(mark, "")
    aside = ", ".join(filter(None, (row.note, "what lies below is left out" if row.cut else "")))
    parts = (
        sign and f'<span class="sign">{sign}</span>',
        row.rule and f"<b>{as_html(row.rule)}</b>",
        as_html(row.text),
        aside and f"<i>{as_html(aside)}</i>",
    )
    line = f'<span class="{mark}">{" ".join(filter(None, parts))}</span>'
    if not row.below:
        return f"<li>{line}</li>\n"
    opened = "" if row.node.folded else " open"
    return f"<li><details{opened}><summary>{line}</summary>{_outline(row.below)}</details></li>"


def _prose(text: str) -> str:
    """Messages quote code in backticks."""
    pieces = [as_html(piece) for piece in text.split("`")]
    if len(pieces) % 2 == 0:
        return "`".join(pieces)
    return "".join(f"<code>{piece}</code>" if k % 2 else piece for k, piece in enumerate(pieces))
