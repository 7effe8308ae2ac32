"""The Textual application: themes, the stack of screens, and the order of keys."""

import gc
import re
from collections.abc import Sequence
from pathlib import Path

from rich.console import RenderableType
from textual import events
from textual.app import App
from textual.filter import LineFilter, NoColor

from gvdebug.engine.session import Options, Session
from gvdebug.errors import GvdebugError
from gvdebug.text.display import printable
from gvdebug_tui.app.dialogs import Dialog
from gvdebug_tui.app.ink import Ink
from gvdebug_tui.app.opening import Subject
from gvdebug_tui.app.samples import SampleList
from gvdebug_tui.app.screen import DebuggerScreen
from gvdebug_tui.app.spelling import AsciiFilter
from gvdebug_tui.app.themes import DARK, LIGHT, PLAIN, textual_theme

_WEB_FONT = re.compile(r"\s*@font-face \{[^}]*\}")


class DebuggerApp(App[None]):
    """With no subject, it opens on the list of samples."""

    TITLE = "gvdebug"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        subject: Subject | None,
        commands: Sequence[str] = (),
        *,
        options: Options | None = None,
        theme: str = DARK,
        ascii_only: bool = False,
    ) -> None:
        super().__init__()
        self.main: DebuggerScreen | None = None
        self.crash: Exception | None = None
        self.ink = Ink(theme, ascii_only)
        self._subject, self._start_commands, self._options = subject, commands, options or Options()
        self._ascii_only = ascii_only
        self._displayed = False
        self._line_filters: list[LineFilter] = [NoColor()] if theme == PLAIN else []
        self._line_filters += [AsciiFilter()] if ascii_only else []
        for name in (DARK, LIGHT):
            self.register_theme(textual_theme(name))
        self.theme = theme

    @property
    def session(self) -> Session | None:
        return self.main.controller.session if self.main else None

    def on_mount(self) -> None:
        if self._subject:
            self.main = DebuggerScreen(self, self._subject, self._start_commands)
            self.push_screen(self.main)
        else:
            self.show_samples()

    def show_samples(self) -> None:
        watcher = self.main.controller.subject.watcher if self.main else None
        self.push_screen(SampleList(self._open_sample, watcher.path if watcher else None, alone=not self.main))

    def _open_sample(self, path: Path) -> None:
        try:
            screen = DebuggerScreen(self, Subject.read(path, None, self._options))
        except GvdebugError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
            if not self.main:
                self.show_samples()
            return
        if self.main:
            self.pop_screen()
        self.main = screen
        self.push_screen(screen)

    def switch_theme(self) -> None:
        if self.theme != PLAIN:
            self.theme = LIGHT if self.theme == DARK else DARK
            self.ink = Ink(self.theme, self._ascii_only)

    def photograph(self) -> str:
        """The screen as SVG that keeps its indentation in any viewer and fetches no font."""
        svg = self.export_screenshot(simplify=True).replace("<svg ", '<svg xml:space="preserve" ', 1)
        svg = _WEB_FONT.sub("", svg).replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace", 1)
        # At this size their characters are as wide as Rich takes them to be, for viewers that ignore `textLength`.
        return svg.replace("font-size: 20px", "font-size: 20.26px", 1)

    def post_display_hook(self) -> None:
        """What would have delayed the first frame starts after it."""
        if getattr(self, "_batch_count", 0):  # Textual calls this for the frames that it holds back, too.
            return
        if not self._displayed:
            self._displayed = True
            gc.freeze()
            gc.enable()
        if self.main and self.main.is_current and self.main.scene:
            self.main.controller.check(self.main.scene.view.program)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return self._line_filters

    async def on_event(self, event: events.Event) -> None:
        """Handle each key to its end before the next is looked at.

        Textual would queue it with whichever widget has the focus, so that in `:break 3` typed ahead, or pasted,
        the letters would reach the panes before the colon had opened the prompt.
        """
        if isinstance(event, events.Key) and event.key.startswith("alt+") and event.character:
            # No key here uses Alt, and a terminal sends the same for Esc followed quickly by the character.
            await self.on_event(events.Key("escape", None))
            event = events.Key(event.character, event.character)
        if self.main and isinstance(event, events.Key) and event.key not in ("escape", "ctrl+c"):
            self.main.controller.runner.catch_up()
        screen = self.screen if self.screen_stack else None
        if isinstance(event, events.Key) and isinstance(screen, DebuggerScreen | Dialog):
            self.app_focus = True  # A terminal may report that the focus left, and never that it came back.
            await screen.take_key(event)
        elif isinstance(event, events.Paste):
            if isinstance(screen, DebuggerScreen) and screen.prompt.question:
                screen.prompt.paste(event.text)
        else:
            await super().on_event(event)

    def panic(self, *renderables: RenderableType) -> None:
        """Textual's input thread reports its faults only here, as something to print."""
        if renderables and not self.crash:
            self.crash = RuntimeError("the terminal's input could not be read")
        super().panic()

    def _handle_exception(self, error: Exception) -> None:
        self.crash = self.crash or error
        super()._handle_exception(error)

    def _fatal_error(self) -> None:
        """Close without Textual's traceback, whose local variables would include whole heaps."""
        self.panic()
