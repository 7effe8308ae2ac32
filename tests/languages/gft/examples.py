"""The classes that most tests use. They take line 1, so a test's own text starts on line 2."""

from tests import helpers

CLASSES = (
    "class Tap extends Object { } "
    "class Off extends Tap { Void start() [full(Tap) Off >> full(Tap) On] { return this <- On() } } "
    "class On extends Tap { Dyn look() [pure(Tap) On >> pure(Tap) Tap] { return this } } "
    "class Sink extends Object { full(Tap) Tap tap; } "
    "class Bag extends Object { Dyn item; }\n"
)


def start(text, **options):
    return helpers.start("gft", CLASSES + text, **options)


def run(text, **options):
    return helpers.run("gft", CLASSES + text, **options)


def check(text):
    return helpers.check("gft", CLASSES + text)


def before(rule, text, occurrence=1):
    """A session just before that use of the rule."""
    session = start(text)
    while occurrence := occurrence - (session.rule == rule):
        assert session.status == "paused"
        session.execute("step")
    return session
