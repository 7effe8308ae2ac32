"""Short ways to put a question to the debugger."""

from gvdebug import Options, Rejected, Verdict, View, session_from_text, walk


def start(language, text, **options):
    """A session at position 0."""
    return session_from_text(text, language, Options(**options))


def run(language, text, **options):
    """A session where the run stops: look at its `status`, `position`, `failure` and `value(path)`."""
    session = start(language, text, **options)
    session.execute("goto end")
    return session


def check(language, text):
    try:
        return start(language, text).program.verdict
    except Rejected as rejected:
        return Verdict(rejected.diagnostics)


def errors(language, text):
    """The (rule, line) of each static error."""
    return [(each.rule, each.span.line) for each in check(language, text).diagnostics if each.severity == "error"]


def causes(session, path=""):
    """The lines of the causes of the failure, or of a path, nearest first."""
    return [cause.line for cause in session.execute(f"why {path}").answer.story.causes]


def outline(rows, unfold=True):
    """Rows as indented text."""
    return [
        "  " * depth + " ".join(filter(None, (node.rule, node.text, node.note and f"({node.note})")))
        for depth, node in walk(rows, unfold=unfold)
    ]


def derivation(session):
    return outline([View(session).derivation])
