"""Remake the pictures in this folder from the real app: `python screenshots/make.py`."""

from pathlib import Path

from gvdebug import Options
from gvdebug.samples import shipped
from gvdebug_tui.app.application import DebuggerApp
from gvdebug_tui.app.opening import Subject
from gvdebug_tui.app.pictures import picture
from gvdebug_tui.app.themes import DARK, LIGHT

# For each picture: the sample, the actions that lead to it, the terminal's size and the theme.
PICTURES = {
    "vl": ("bank.vl", ["continue"], (124, 37), DARK),
    "why": ("alias.vl", ["continue", "why"], (124, 37), DARK),
    "static": ("bank.vl", ["continue", "cursor-up", "cursor-up", "static-tab"], (124, 37), DARK),
    "gft": ("conflict.gft", ["continue"], (160, 40), DARK),
    "icl": ("stack-into-heap.icl", ["continue"], (128, 38), DARK),
    "rot": ("broken-frame.rot", ["continue"], (128, 40), DARK),
    "jrw": ("lost-null.jrw", ["continue"], (128, 38), DARK),
    "light": ("ring.vl", ["continue", "pane", "cursor-end"], (124, 37), LIGHT),
    "80x24": ("bank.vl", ["continue"], (80, 24), DARK),
}

if __name__ == "__main__":
    for name, (sample, actions, size, theme) in PICTURES.items():
        subject = Subject.read(shipped(sample.rpartition(".")[2]) / sample, None, Options())
        path = Path(__file__).with_name(f"{name}.svg")
        path.write_text(picture(DebuggerApp(subject, theme=theme), actions, size), encoding="utf-8")
        print(path)
