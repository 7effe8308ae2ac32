"""What a command answers, and what a session keeps of it."""

from typing import Any, NamedTuple

from gvdebug.engine.breakpoints import Breakpoint
from gvdebug.engine.causes import Story
from gvdebug.engine.endings import Status


class Answer(NamedTuple):
    """What one command has to say, apart from where the session then stands."""

    lines: tuple[str, ...] = ()
    """Plain text for a person. It may hold the user's own text, so pass it through `printable`."""
    data: dict[str, Any] | None = None
    """The keys that the command adds to its JSON."""
    story: Story | None = None
    breakpoint: Breakpoint | None = None
    """The one that was set, or that ended the move."""
    interrupted: bool = False


class Reply(NamedTuple):
    """A command's answer, and the position after it. `line` and `rule` are those of the step about to be taken."""

    command: str
    step: int
    line: int | None
    rule: str | None
    status: Status
    moved: bool
    answer: Answer

    @property
    def value(self) -> str | None:
        """What `print` gave."""
        return (self.answer.data or {}).get("value")

    @property
    def story(self) -> Story | None:
        """What `why` gave."""
        return self.answer.story

    @property
    def text(self) -> str:
        return "\n".join(self.answer.lines)

    def to_json(self) -> dict[str, Any]:
        place = {"command": self.command, "step": self.step, "line": self.line, "rule": self.rule}
        return {**place, "status": self.status, **(self.answer.data or {})}


class Entry(NamedTuple):
    """A command that was given, and the position where it landed."""

    command: str
    step: int
    interrupted: bool = False
    value: str | None = None
    """What `print` gave; empty for a path that could not be read."""

    def __str__(self) -> str:
        return (
            self.command + (f" = {self.value}" if self.value else "") + (" (interrupted)" if self.interrupted else "")
        )


class Note(NamedTuple):
    step: int
    text: str


def story_json(story: Story) -> dict[str, Any]:
    causes = [{"step": cause.step, "line": cause.line, "message": cause.message} for cause in story.nearest]
    return {"causes": causes, "more_causes": story.more, "help": story.help or None}
