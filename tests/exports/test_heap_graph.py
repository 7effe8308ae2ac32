import re
from xml.etree import ElementTree

import pytest

from gvdebug import session_from_text
from gvdebug.exports import dot
from tests.exports.tools import LANGUAGES, LOST_PERMISSION, draw, long_list, sample_sessions
from tests.helpers import run


def arrows(graph):
    """Each as the texts of the two cells that it joins."""
    cells = {}
    for box, table in re.findall(r"^(\w+) \[label=<<table(.*?)</table>", graph, re.MULTILINE | re.DOTALL):
        for port, text in re.findall(r'port="(\w+)".*?>(?:&#160;|<.*?>)*(.*?)(?:  |<)', table):
            cells[f"{box}:{port}"] = text
    return [(cells[tail], cells[head]) for tail, head in re.findall(r"(\w+:\w+):\w -> (\w+:\w+)", graph)]


def test_aliases_point_at_one_object_and_each_field_names_its_holder():
    graph = dot(run("vl", LOST_PERMISSION))
    assert arrows(graph) == [("cell = Cell#1", "Cell#1"), ("alias = Cell#1", "Cell#1")]
    assert re.search(r"held = 7.*\[held by nobody\]", graph)
    assert re.search(r"kept = 0.*\[held by main\]", graph)


def test_a_pointer_to_the_stack_leads_to_its_slot():
    session = run("icl", "struct S { };\nvoid main() {\n  S local;\n  lptr<S> p;\n  p = &local;\n}\n")
    assert ("p = local^1", "local = local^1") in arrows(dot(session))


def test_a_permission_for_a_whole_object_is_listed():
    session = run("gft", "class Door extends Object { }\nlet door = new Door() in\ndoor\n")
    assert re.search(r"Door#1: held by .*full", dot(session))


def test_a_huge_state_is_drawn_from_its_innermost_frames():
    graph = dot(run("vl", long_list(5000)))
    assert "4,989 outer frames left out; 4,940 objects left out" in graph
    assert ("this = Link#5000", "Link#5000") in arrows(graph)
    assert draw(graph).count('class="node"') == 62


def test_users_text_stays_text():
    name = '<b>"&amp;"]>];{ 日本.vl'
    session = session_from_text("int größe := 1;", "vl", name=name)
    session.execute("goto end")
    text = "".join(ElementTree.fromstring(draw(dot(session))).itertext())
    assert name in text
    assert "größe = 1" in text


@pytest.mark.parametrize("language", LANGUAGES)
def test_graphviz_draws_every_sample(language):
    graphs = []
    for session in sample_sessions(language):
        end = session.execute("goto end").step
        graphs.append(dot(session))
        session.execute(f"goto {end // 2}")
        graphs.append(dot(session))
    pictures = draw("".join(graphs))
    assert pictures.count("<svg") == len(graphs)
    assert pictures.count('class="edge"') == sum(len(arrows(graph)) for graph in graphs) > 0
