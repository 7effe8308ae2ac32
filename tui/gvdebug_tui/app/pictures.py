"""The app's screen as a picture, made with no terminal."""

import asyncio
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gvdebug_tui.app.application import DebuggerApp

if TYPE_CHECKING:
    from textual.pilot import Pilot

_SIZE = 120, 36
_POLL_SECONDS = 0.005


def picture(app: DebuggerApp, actions: Sequence[str], size: tuple[int, int] = _SIZE) -> str:
    """The screen after some actions of the table."""

    async def take() -> str:
        async with app.run_test(size=size) as pilot:
            await settle(app, pilot)
            for name in actions:
                assert app.main
                app.main.perform(name)
                await settle(app, pilot)
            return app.photograph()

    return asyncio.run(take())


async def settle(app: DebuggerApp, pilot: "Pilot[None]") -> None:
    """Wait until no thread has anything more for the screen, and it is drawn."""
    await pilot.pause(0)
    while app.main and app.main.controller.busy and not app.crash:
        await asyncio.sleep(_POLL_SECONDS)
    await pilot.pause()
