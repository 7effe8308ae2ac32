import pytest

from tests.dap.editor import Editor


@pytest.fixture
def editor(tmp_path):
    editor = Editor(tmp_path)
    yield editor
    editor.close()
    assert editor.status == 0
    assert [message["seq"] for message in editor.received] == list(range(1, len(editor.received) + 1))
    assert not [message for message in editor.received if message.get("body", {}).get("category") == "stderr"]
