"""The states that a timeline keeps, and how they are thinned."""

import sys
import threading
from bisect import bisect_right
from operator import attrgetter
from typing import Any

INTERVAL_SECONDS = 0.0025
"""The work between two checkpoints. It bounds a seek, and the wait before an interruption is noticed."""

# Enough to keep a minute of running within a 15 ms replay of any position.
_MOST_CHECKPOINTS = 4096
# Thinning frees only what the live state does not share, so a large heap must not drive the count to nothing.
_FEWEST_CHECKPOINTS = 128
# Python's small objects, which in a persistent map take some 150 bytes each: about 300 MB.
_MOST_BLOCKS = 2_000_000
_WEIGH_EVERY = 64

_position = attrgetter("position")


class Checkpoint:
    """A kept state, and a summary of the interval from it to the next one."""

    __slots__ = ("lowest", "position", "seconds", "state")

    def __init__(self, position: int, state: Any, lowest: int, seconds: float = 0.0) -> None:
        self.position = position
        self.state = state
        self.lowest = lowest
        """No stack in the interval, both ends included, is shallower."""
        self.seconds = seconds

    def absorb(self, following: "Checkpoint") -> None:
        self.lowest = min(self.lowest, following.lowest)
        self.seconds += following.seconds


class Checkpoints:
    """Checkpoints in order. The last is the *tip*, the furthest state yet reached; its interval is empty.

    A screen may seek while another thread runs ahead, so each change to the list is made under a lock.
    """

    def __init__(self, first: Checkpoint) -> None:
        self._kept = [first]
        self._lock = threading.Lock()
        self._added = 0

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def tip(self) -> Checkpoint:
        return self._kept[-1]

    def around(self, position: int) -> tuple[Checkpoint, Checkpoint | None]:
        """The last checkpoint at or before a position, and the one after it."""
        with self._lock:
            index = bisect_right(self._kept, position, key=_position)
            return self._kept[index - 1], self._kept[index] if index < len(self._kept) else None

    def extend(self, old_tip: Checkpoint, lowest: int, seconds: float, new_tip: Checkpoint) -> None:
        with self._lock:
            kept = self._kept
            if kept[-1] is not old_tip:
                return
            old_tip.lowest, old_tip.seconds = lowest, seconds
            kept.append(new_tip)
            if len(kept) > 2 and kept[-3].seconds + seconds < INTERVAL_SECONDS:
                kept[-3].absorb(kept.pop(-2))
            else:
                self._count(new_tip.position)

    def split(self, coarse: Checkpoint, seconds: float, position: int, state: Any) -> None:
        """Put a checkpoint back into an interval that was thinned, `seconds` from its start."""
        with self._lock:
            index = bisect_right(self._kept, position, key=_position)
            if self._kept[index - 1] is coarse and index < len(self._kept):
                self._kept.insert(index, Checkpoint(position, state, coarse.lowest, coarse.seconds - seconds))
                coarse.seconds = seconds
                self._count(position)

    def _count(self, focus: int) -> None:
        self._added += 1
        if self._added % _WEIGH_EVERY == 0 and len(self._kept) > _FEWEST_CHECKPOINTS:
            too_many = len(self._kept) > _MOST_CHECKPOINTS
            if too_many or sys.getallocatedblocks() > _MOST_BLOCKS:
                self._thin(focus)

    def _thin(self, focus: int) -> None:
        """Join the shorter intervals in pairs, which keeps them even, but spare those where the user is."""
        kept = self._kept
        typical = sum(each.seconds for each in kept) / len(kept)
        here = bisect_right(kept, focus, key=_position)
        thinned = [kept[0]]
        joined = False
        for index in range(1, len(kept) - 1):
            short = thinned[-1].seconds + kept[index].seconds <= 3 * typical
            joined = short and not joined and abs(index - here) > 1 + _FEWEST_CHECKPOINTS // 4
            if joined:
                thinned[-1].absorb(kept[index])
            else:
                thinned.append(kept[index])
        self._kept = [*thinned, kept[-1]]
