"""A report in Markdown, to paste into a tracker."""

import re
from collections.abc import Iterator

from gvdebug.engine.causes import Story
from gvdebug.engine.session import Session
from gvdebug.engine.view import View
from gvdebug.exports import contents
from gvdebug.exports.clipping import Room, Row, clip_derivation, one_line
from gvdebug.text.display import count, printable
from gvdebug.text.source import Source, Span
from gvdebug.version import __version__

# GitHub takes 65,536 characters in an issue.
_ROOM = Room(rows=50, siblings=8, levels=12, unfold=False)
_ROW_WIDTH = 160
_WHOLE_SOURCE = 20_000

# `GH-12` is an issue number too.
_PLAIN_WORD = re.compile(r"""(?!.*\b(?i:GH)-\d)[("']*[^\W_]+(?:[-',/][^\W_]+)*[)"']*[.,:;?!]?|[-=+?]|[^\x00-\x7f]+""")


def markdown_report(session: Session) -> str:
    """The failure, its source, derivation and causes, the notes, and how to reproduce it."""
    subject = contents.at_failure(session)
    view, story = View(subject), session.why()
    blocks = [
        f"## {_code(contents.file_name(session))}: {_prose(contents.outcome(view))}",
        "\n".join(f"- **{label}:** {_prose(text)}" for label, text in contents.facts(view)),
    ]
    if view.span:
        blocks += ["### Source", _fenced(_source_around(session.source, view.span))]
    derived_at, derivation = contents.derivation_of(subject)
    if derivation:
        title = "### Derivation" + ("" if derived_at.position == view.position else " of the last step")
        blocks += [title, _fenced("\n".join(_tree(clip_derivation(derivation, _ROOM))))]
    if story:
        blocks += ["### Causes, nearest first", *_causes(view, story)]
    if session.notes:
        blocks += ["### Notes", *_notes(session)]
    blocks += ["### How to reproduce", *_reproduction(session)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _source_around(source: Source, span: Span) -> str:
    excerpts = contents.excerpts_around(source, span)
    digits = len(str(excerpts[-1].line))
    return "\n".join(
        f"{'>' if each.line == span.line else ' '} {each.line:>{digits}} | "
        f"{each.before}{source.text[each.start : each.end]}{each.after}".rstrip()
        for each in excerpts
    )


def _tree(row: Row, branch: str = "", trunk: str = "") -> Iterator[str]:
    sign = "⋮" if row.gap else contents.SIGNS.get(row.node.mark, "")
    aside = ", ".join(filter(None, (row.note, "premises left out" if row.cut else "")))
    text = "  ".join(filter(None, (row.rule, one_line(row.text, _ROW_WIDTH), aside and f"({aside})")))
    yield f"{branch}{sign} {text}" if sign else branch + text
    for child in row.below:
        last = child is row.below[-1]
        yield from _tree(child, trunk + ("└ " if last else "├ "), trunk + ("  " if last else "│ "))


def _causes(view: View, story: Story) -> list[str]:
    source, subject = view.program.source, contents.subject_of(story, view)
    items = [
        f"{k}. Step {cause.step:,}, line {cause.line}, {_code(one_line(source.excerpt(cause.span, 60)))}: "
        + _prose(one_line(cause.message, 240))
        for k, cause in enumerate(story.nearest, 1)
    ]
    return [
        f"**State:** {_prose(subject)}" if subject else "",
        "\n".join(items) or "No earlier step contributed.",
        f"{count(story.more, 'earlier cause')} left out." if story.more else "",
        f"**Help:** {_prose(one_line(story.help))}" if story.help else "",
    ]


def _notes(session: Session) -> list[str]:
    notes, others = contents.listed_notes(session)
    items = []
    for note in notes:
        span = contents.view_at(session, note.step).span
        place = f"Step {note.step:,}, " + (f"line {span.line}" if span else "the end")
        items.append(f"- {place}: {_prose(one_line(note.text, contents.NOTE_WIDTH))}")
    return ["\n".join(items), others]


def _reproduction(session: Session) -> list[str]:
    source, name = session.original.source, _code(contents.file_name(session))
    size = count(contents.line_count(source), "line")
    fits = len(source.text) <= _WHOLE_SOURCE
    blocks = [
        f"With gvdebug {__version__}, and the program " + (f"below saved as {name}:" if fits else f"{name}:"),
        _fenced(contents.command_line(session), "sh"),
        _folded(f"The program ({size})", _fenced(source.text.removesuffix("\n"), session.language.name))
        if fits
        else f"The program ({size}) is left out for its size. Attach it, or a recording.",
    ]
    commands = contents.commands_given(session)
    return blocks + [_folded("The commands given, and where each landed", _fenced("\n".join(commands)))] * bool(
        commands
    )


def _folded(summary: str, body: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def _prose(text: str) -> str:
    """Each word that Markdown or a tracker could take for markup, a link or a mention becomes a code span."""
    words = re.findall(r"(?:`[^`]+`|\S)+", text)
    return " ".join(word if _PLAIN_WORD.fullmatch(word) else _coded_word(word) for word in words)


def _coded_word(word: str) -> str:
    """The sentence's punctuation, and a bracket whose partner is in another word, stay outside the span."""
    body = word.rstrip(".,:;") or word
    unclosed = body.count("(") - body.count(")")
    start = int(unclosed > 0 and body[0] == "(" and len(body) > 1)
    end = len(body) - (unclosed < 0 and body[-1] == ")" and len(body) > 1)
    quoted = re.fullmatch(r"`([^`]+)`", word[start:end])
    return word[:start] + _code(quoted[1] if quoted else word[start:end]) + word[end:]


def _code(text: str) -> str:
    ticks = "`" * (_longest_ticks(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text or not text else ticks + text + ticks


def _fenced(text: str, tag: str = "text") -> str:
    fence = "`" * max(3, _longest_ticks(text) + 1)
    return f"{fence}{tag}\n{printable(text)}\n{fence}"


def _longest_ticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
