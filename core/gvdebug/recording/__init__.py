"""Sessions as files. `docs/recording-format.md` defines the format."""

from gvdebug.recording.format import read_recording
from gvdebug.recording.replaying import replay, restore, source_of
from gvdebug.recording.saving import save_crash, save_recording

__all__ = ["read_recording", "replay", "restore", "save_crash", "save_recording", "source_of"]
