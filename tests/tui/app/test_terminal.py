"""The installed command, in a real pseudo-terminal."""

import os
import re
import signal
import sys
from contextlib import closing
from pathlib import Path

import pexpect
import pyte
import pytest

from gvdebug import open_session
from tests.tui.app.driving import BANK

GVDEBUG = str(Path(sys.executable).with_name("gvdebug"))
LEAVES_ALTERNATE_SCREEN, STOPS_MOUSE = b"\x1b[?1049l", b"\x1b[?1000l"

BROKEN = """
from gvdebug_tui.app.panes import store
from gvdebug_tui.cli import main
store.StorePane.toggle_fold = lambda self: 1 / 0
main()
"""


class Terminal:
    def __init__(self, folder, *command, **environment):
        (folder / "bank.vl").write_text(BANK)
        environment = {**os.environ, "TERM": "xterm-256color", "PYTHONUTF8": "1", "TMPDIR": str(folder), **environment}
        self.child = pexpect.spawn(command[0], list(command[1:]), cwd=folder, env=environment, dimensions=(24, 80))
        self.screen = pyte.Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""

    def wait_for(self, text):
        while text not in "\n".join(self.screen.display):
            data = self.child.read_nonblocking(65536, timeout=60)
            self.output += data
            self.stream.feed(data)

    def ending(self):
        """The exit status, and what was written from now on."""
        self.child.expect(pexpect.EOF, timeout=60)
        self.child.close()
        return self.child.exitstatus, self.child.before

    def close(self):
        self.child.close(force=True)


def test_a_session_from_the_first_frame_to_the_recording(tmp_path):
    with closing(Terminal(tmp_path, GVDEBUG, "bank.vl", "--record", "out.gvrec")) as terminal:
        terminal.wait_for("step 0 of")
        terminal.child.send(":break 13\r?\x1bcc")
        terminal.wait_for("✗ ESAssert failed")
        terminal.child.send("w")
        terminal.wait_for("Enter travel")
        terminal.child.setwinsize(5, 10)
        terminal.child.send("q")
        status, output = terminal.ending()
    assert (status, LEAVES_ALTERNATE_SCREEN in output) == (0, True)
    script = open_session(tmp_path / "out.gvrec").script
    assert [entry.command for entry in script] == ["break 13", "continue", "continue", "why"]


def test_a_recording_that_cannot_be_written_is_saved_elsewhere(tmp_path):
    with closing(Terminal(tmp_path, GVDEBUG, "bank.vl", "--record", "missing/out.gvrec")) as terminal:
        terminal.wait_for("step 0 of")
        terminal.child.send("sq")
        status, output = terminal.ending()
    assert status == 2
    assert open_session(re.search(r"saved in (\S+\.gvrec)", output.decode())[1]).position == 1


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_restores_the_terminal_which_need_not_speak_unicode(tmp_path, number):
    with closing(Terminal(tmp_path, GVDEBUG, "bank.vl", LC_ALL="C", PYTHONUTF8="0")) as terminal:
        terminal.wait_for("+- Source")
        terminal.child.kill(number)
        status, output = terminal.ending()
    assert terminal.output.isascii()
    assert (status, LEAVES_ALTERNATE_SCREEN in output, STOPS_MOUSE in output) == (128 + number, True, True)


def test_ctrl_z_gives_the_terminal_back_until_the_process_goes_on(tmp_path):
    with closing(Terminal(tmp_path, GVDEBUG, "bank.vl")) as terminal:
        terminal.wait_for("step 0 of")
        terminal.child.send("\x1a")
        terminal.child.expect_exact(LEAVES_ALTERNATE_SCREEN)
        assert os.WIFSTOPPED(os.waitpid(terminal.child.pid, os.WUNTRACED)[1])
        terminal.child.kill(signal.SIGCONT)
        terminal.child.expect_exact("quit")
        terminal.child.send("s")
        terminal.wait_for("step 1 of")


def test_a_crash_restores_the_terminal_saves_the_session_and_says_where(tmp_path):
    with closing(Terminal(tmp_path, sys.executable, "-c", BROKEN, "bank.vl")) as terminal:
        terminal.wait_for("step 0 of")
        terminal.child.send("ss\t ")
        status, output = terminal.ending()
    said = output.rpartition(LEAVES_ALTERNATE_SCREEN)[2].decode()
    assert status not in (0, None)
    assert "Traceback" not in said
    assert open_session(re.search(r"saved in (\S+\.gvrec)", said)[1]).position == 2


def test_a_byte_that_is_not_utf_8_is_one_wrong_character(tmp_path):
    with closing(Terminal(tmp_path, GVDEBUG, "bank.vl")) as terminal:
        terminal.wait_for("step 0 of")
        terminal.child.send(b":note caf\xe9 au lait")
        terminal.wait_for("caf� au lait")


def test_the_screen_does_not_follow_stderr_into_a_file(tmp_path):
    with closing(Terminal(tmp_path, "/bin/sh", "-c", 'exec "$0" bank.vl 2>log', GVDEBUG)) as terminal:
        assert terminal.ending() == (2, b"")
    assert "needs a terminal" in (tmp_path / "log").read_text()
