"""What a program's hardware shares: the clock, the inputs, and the wires with their strips."""

import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from circuitpython_tczm_pixels import Chip

from ..board_names import Board
from .clock import Clock, IsReady, never
from .inputs import Inputs
from .script import Action
from .strip import Recording, Strip

_SILENT_SECONDS = 600  # Virtual time with no frame, after which --frames gives up.
SHORTEST_LOOK, _LONGEST_LOOK = 1e-6, 1e-3


@dataclass
class Simulation:
    board: Board
    chip: Chip  # Of the strips that do not name one.
    seconds: float | None = None
    frames: int | None = None
    record: bool = False
    script: Iterable[Action] = ()
    drive: Path = Path()
    is_linux: bool = False  # Whether the program seems to be a Pi's.

    def __post_init__(self) -> None:
        self.clock = Clock(not self.record, self._limit)
        self.inputs = Inputs(self.script, self.look_at_clock)
        self.at_exit: list[Callable[[], object]] = []
        self.strips: dict[str, Strip] = {}
        self.recordings: dict[str, Recording] = {}
        self.failure: BaseException | None = None
        self._pin_order: dict[str, int] = {}
        self._free_at: dict[str, float] = {}
        self._last_frame_at = 0.0
        self._looks = 0

    def _limit(self) -> float:
        return self.seconds or (self._last_frame_at + _SILENT_SECONDS if self.frames else math.inf)

    def end(self, failure: BaseException | None = None) -> None:
        """No thread gets another turn."""
        if not self.clock.is_over:
            self.failure = self.failure or failure
            self.clock.is_over = True

    def cannot_follow(self, what: str) -> None:
        """Real time is right for anything, but slow, and never twice the same."""
        if not self.clock.is_real and not self.clock.is_over:
            self.clock.go_real()
            if self.record:
                print(
                    f"tczm-pixels: The virtual clock cannot follow {what}. From"
                    f" {self.clock.now:.3g} s on this is real time, so the picture may vary",
                    file=sys.stderr,
                )

    def sleep(self, seconds: float | None, is_ready: IsReady = never) -> None:
        if seconds is not None and seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if seconds is None or seconds >= _LONGEST_LOOK:
            self._looks = 0
        self.clock.wait(None if seconds is None else max(seconds, SHORTEST_LOOK), is_ready)

    def look_at_clock(self) -> float:
        """A program that polls the clock or an input is waiting, so each look takes longer."""
        if self.clock.follows_caller:
            self._looks += 1
            self.clock.wait(min(self._looks * SHORTEST_LOOK, _LONGEST_LOOK))
        return self.clock.now

    def take_pin(self, name: str) -> int:
        return self._pin_order.setdefault(name, len(self._pin_order))

    def in_order(self) -> list[Strip]:
        """The strips that have had a frame, in the order in which the program made them."""
        return sorted(self.strips.values(), key=lambda s: self.take_pin(s.name.split("+")[0]))

    def wait_for_wire(self, name: str) -> None:
        self.clock.wait(max(self._free_at.get(name, 0) - self.clock.now, 0))

    def send(
        self,
        name: str,
        chip: Chip,
        order: str,
        frames: list[bytes],
        seconds: float,
        pause: float,
        blocks: bool = True,
    ) -> None:
        """A frame, or a cycle of them, goes down the wire called `name` in `seconds`.

        The next cannot start until `pause` after that.
        """
        n = len(frames[0]) // len(order)
        if not n:
            return
        self.wait_for_wire(name)
        end = self.clock.now + seconds
        self._free_at[name] = end + pause
        if blocks:
            self.clock.wait(seconds)
        if self.clock.is_over:  # A __del__, as Python shuts down.
            return
        self._last_frame_at, self._looks = end, 0

        strip = self.strips.get(name)
        if strip is None or n > len(strip):
            strip = Strip(name, chip, n, order)
        strip.note_frames(frames, end)
        self.strips[name] = strip
        if self.record:
            self.recordings.setdefault(name, []).append((end, strip.screen_colors()))
        if strip.frames == self.frames:
            self.end()
            self.clock.wait(None)
