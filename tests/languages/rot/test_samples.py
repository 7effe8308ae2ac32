"""Each sample teaches what it says."""

import pytest

from gvdebug.languages.rot import LANGUAGE
from tests.helpers import errors, run

SAMPLES = {
    "broken-frame": (False, "failed", "Button#2"),
    "if-then-else": (True, "finished", "Lemonade#1"),
    "is-nil-flag": (True, "finished", "Object#2"),
    "lost-link": (True, "failed", "nil"),
    "new-then-select": (True, "finished", "true"),
    "or": (True, "finished", "true"),
    "sequence-class": (True, "finished", "Seq#4"),
    "sharing": (True, "finished", "false"),
    "subtypes": (True, "finished", "Padlock#1"),
    "update": (True, "finished", "T#1"),
    "weak-relation": (False, "finished", "false"),
}


@pytest.mark.parametrize("path", sorted(LANGUAGE.samples.glob("*.rot")), ids=lambda path: path.stem)
def test_a_sample_does_what_it_says(path):
    text = path.read_text(encoding="utf-8")
    session = run("rot", text)
    assert (not errors("rot", text), session.status, session.value("r")) == SAMPLES[path.stem]
