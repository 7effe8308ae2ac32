"""How quickly the app answers, measured on the installed command in a real pseudo-terminal.

`python -m tests.benchmarks.screen` prints the figures alone.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import pexpect

from gvdebug.samples import shipped

ROWS, COLUMNS = 40, 120
# A frame is finished when nothing more has come for this long. The wait is not counted.
SILENCE_SECONDS = 0.03

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("quit")

Empty().run()
"""

OBJECTS = """
class Node { Node next; }
Node head := null;
int i := 0;
while (i < 100100) {
  Node node := new Node;
  node.next := head;
  head := node;
  i := i + 1;
}
"""

FRAMES = """
class Well {
  void descend(int n) {
    if (n > 0) {
      this.descend(n - 1);
    }
  }
}
Well well := new Well;
well.descend(10100);
"""

LINES = "int x := 0;\n" + "".join(f"x := x + {k};  // line {k + 2}\n" for k in range(20_000))

# Each scene's program, and the command that leads into it.
SCENES = {
    "100,000 objects": (OBJECTS, "break 6 if i = 100000"),
    "10,000 frames": (FRAMES, "break 4 if n = 100"),
    "20,000 lines": (LINES, "break 19000"),
}

DOWN, PAGE_DOWN, PAGE_UP, END, HOME = "\x1b[B", "\x1b[6~", "\x1b[5~", "\x1b[F", "\x1b[H"
# Steps both ways with the source active, then at both ends of the store. Each key changes the screen.
KEYS = [
    *"s" * 20,
    *"S" * 20,
    *[PAGE_UP, DOWN, PAGE_DOWN] * 3,
    *["\t", END, PAGE_UP],
    *"sS" * 10,
    *[END, HOME, "\t", "\t", "\t"],
]


def _spawn(*arguments):
    environment = {**os.environ, "TERM": "xterm-256color", "COLORTERM": "truecolor", "PYTHONUTF8": "1"}
    for name in ("NO_COLOR", "PYTHONDONTWRITEBYTECODE"):
        environment.pop(name, None)
    child = pexpect.spawn(sys.executable, list(arguments), env=environment, dimensions=(ROWS, COLUMNS), timeout=40)
    child.delaybeforesend = child.delayafterread = None
    return child


def _end_of_frame(child):
    """When the next output ended. A frame that only shows a move's progress does not count."""
    output = child.read_nonblocking(1 << 20, child.timeout)
    while True:
        arrived = perf_counter()
        try:
            output += child.read_nonblocking(1 << 20, SILENCE_SECONDS)
        except pexpect.TIMEOUT:
            if output.rfind(b"interrupt") <= output.rfind(b"continue"):
                return arrived
            output += child.read_nonblocking(1 << 20, child.timeout)


def key_latencies() -> dict[str, list[float]]:
    """Seconds from each key to the end of its frame, in each scene. The verifier may still be at work."""
    latencies = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, (text, command) in SCENES.items():
            path = Path(folder, "scene.vl")
            path.write_text(text, encoding="utf-8")
            commands = (command, "continue", "delete", "mark ready")
            child = _spawn("-m", "gvdebug_tui", str(path), *(f"--ex={each}" for each in commands))
            try:
                child.expect("as ready")
                child.send(".")
                _end_of_frame(child)
                latencies[name] = []
                for key in KEYS:
                    pressed = perf_counter()
                    child.send(key)
                    latencies[name].append(_end_of_frame(child) - pressed)
            finally:
                child.close(force=True)
    return latencies


def first_frame_seconds(empty: bool) -> float:
    """From starting the process to its first frame: that of an empty Textual app, or gvdebug's on a sample."""
    began = perf_counter()
    child = _spawn(*(("-c", EMPTY_APP) if empty else ("-m", "gvdebug_tui", str(shipped("vl") / "bank.vl"))))
    try:
        child.expect("quit")
        return perf_counter() - began
    finally:
        child.close(force=True)


if __name__ == "__main__":
    for scene, seconds in key_latencies().items():
        median, p95 = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
        print(f"{scene}: median {median * 1000:.1f} ms, p95 {p95 * 1000:.1f} ms")
    runs = [(first_frame_seconds(empty=True), first_frame_seconds(empty=False)) for _ in range(7)]
    empty, full = map(statistics.median, zip(*runs, strict=True))
    print(f"first frame: {full * 1000:.0f} ms, {full / empty:.2f}× an empty app")
