"""The variables of a frame, for a pane to list and for a path to start from."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import cast

from gvdebug.engine.protocol import Frame, Slot


class Variables(ABC):
    """The `slots` of a `Frame`. A condition makes one at every step, so making one must do no work."""

    @abstractmethod
    def __call__(self) -> Sequence[Slot]:
        """All of them, the hidden ones too."""

    @abstractmethod
    def named(self, name: str) -> Slot | None:
        """What a name means here, found without listing the others."""


def look_up(frame: Frame, name: str) -> Slot | None:
    """`Program.variable`, for a language whose frames have `Variables`."""
    return cast(Variables, frame.slots).named(name)
