"""Using the app in a test: open a program, type, click, and read the screen as text."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path

from textual import events
from textual.keys import _character_to_key

from gvdebug import Options, session_from_text
from gvdebug.samples import shipped
from gvdebug_tui.app.application import DebuggerApp
from gvdebug_tui.app.opening import Subject

BANK = """\
class Account {
  int balance;
  void drain()
    requires acc(this.balance);
    ensures true;
  {
    this.balance := 0;
  }
}
Account a := new Account;
Account b := a;
a.balance := 100;
a.drain();
assert acc(b.balance);
"""

ENDLESS = """\
int i := 0;
while (i >= 0) {
  i := i + 1;
}
"""


def sample(name):
    return shipped(name.rpartition(".")[2]) / name


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def main(self):
        return self.app.main

    @property
    def session(self):
        return self.app.session

    def send(self, *keys):
        """All at once, as if typed ahead. A key is one character, or Textual's name for it."""
        for key in keys:
            self.app.post_message(events.Key(_character_to_key(key), key) if len(key) == 1 else events.Key(key, None))

    async def press(self, *keys):
        self.send(*keys)
        await self.settle()

    async def command(self, text):
        await self.press(":", *text, "enter")

    async def until(self, condition):
        async with asyncio.timeout(60):
            await self.pilot.pause(0)
            while not condition():
                assert not self.app.crash
                await self.pilot.pause(0.005)
        await self.pilot.pause(0)

    async def settle(self):
        await self.until(lambda: not (self.main and self.main.controller.busy))

    def _strips(self):
        return self.app.screen._compositor.render_strips()

    def text(self, widget=None):
        """The whole screen, or the part that a widget covers."""
        region = widget.region if widget else self.app.screen.region
        strips = self._strips()[region.y : region.bottom]
        return "\n".join(strip.crop(region.x, region.right).text.rstrip() for strip in strips)

    def styled(self, role, widget):
        """The texts in a widget that are drawn on the background of a role, a line at a time."""
        wanted, region = self.app.ink.style(role).bgcolor, widget.region
        lines = (strip.crop(region.x, region.right) for strip in self._strips()[region.y : region.bottom])
        texts = ("".join(each.text for each in line if each.style and each.style.bgcolor == wanted) for line in lines)
        return [text.strip() for text in texts if text.strip()]

    async def click(self, text, widget=None, times=1):
        """On the first character of a text."""
        lines = self.text(widget).split("\n")
        y = next(y for y, line in enumerate(lines) if text in line)
        await self.pilot.click(widget, offset=(lines[y].index(text), y), times=times)
        await self.settle()


@asynccontextmanager
async def using(program=BANK, *, language="vl", size=(120, 40), commands=(), options=None, **looks):
    """The app on a text, on a `Path`, or on the list of samples if `program` is `None`."""
    options = options or Options()
    if isinstance(program, str):
        subject = Subject.of(session_from_text(program, language, options))
    else:
        subject = program and Subject.read(Path(program), None, options)
    app = DebuggerApp(subject, commands, **looks)
    async with app.run_test(size=size) as pilot:
        user = User(app, pilot)
        await user.settle()
        yield user
