"""Short ways to put a question to the debugger."""

from contextlib import suppress

from gvdebug import Options, Rejected, Verdict, View, session_from_text, walk
from gvdebug.calculus import Stuck
from gvdebug.engine.registry import language_named


def sample(name):
    """The text of a shipped sample, by its file name."""
    return (language_named(name.rpartition(".")[2]).samples / name).read_text(encoding="utf-8")


def start(language, text, **options):
    """A session at position 0."""
    return session_from_text(text, language, Options(**options))


def run(language, text, **options):
    """A session where the run stops: look at its `status`, `position`, `failure` and `value(path)`."""
    session = start(language, text, **options)
    session.execute("goto end")
    return session


def rules_fired(session):
    """Step as far as that goes, and list the rule of each step that was taken."""
    fired = []
    while (rule := session.rule) and session.position < session.execute("step").step:
        fired.append(rule)
    return fired


def states(program, most=400):
    """Those of a run with no timeline, up to its end, its first failure or `most` steps."""
    found = [program.start]
    with suppress(Stuck):
        while len(found) <= most and (after := program.step(found[-1])) is not None:
            found.append(after)
    return found


def monitored(language, text, **options):
    """Progress and preservation: a run that keeps its invariant, and fails only at a step that is called a check."""
    session = run(language, text, monitor=True, **{"max_steps": 400, **options})
    if failure := session.failure:
        assert not failure.violation, failure.message
        assert session.program.is_check(session.state) or not session.program.verdict.accepted
    return session


def violated_clause(language, text):
    """The clause of the invariant at which the monitor stops a run."""
    failure = run(language, text, monitor=True).failure
    assert failure and failure.violation
    return failure.stuck.premise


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
