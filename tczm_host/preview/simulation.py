"""A user's program on a virtual clock, which moves with its sleeps and with the wire."""

import threading
import time
from collections.abc import Callable
from typing import Any

from circuitpython_tczm_pixels import Chip

from ..chain import VirtualChain
from .images import Recording
from .strip import Strip

_STALL_SECONDS = 2  # Real time with no sleep, look at the clock or frame: `while True: pass`.
_SILENT_SECONDS = 600  # Virtual time with no frame, after which --frames gives up.


class Simulation:
    def __init__(self, chip: Chip, seconds: float | None, frames: int | None, record: bool) -> None:
        self.now = 0.0
        self.strips: dict[str, Strip] = {}
        self.recordings: dict[str, Recording] = {}
        #: The PixelBuf whose show() is running: the bytes alone do not name their chip.
        self.sender: Any = None
        self._chip, self._seconds, self._frames, self._record = chip, seconds, frames, record
        self._free_at: dict[str, float] = {}
        self._looks = 0
        self._real_start = time.monotonic()
        self._over = threading.Event()

    def run(self, program: Callable[[], None], refresh: Callable[[], None]) -> BaseException | None:
        """Run until the program ends or a limit is reached. Returns what it raised."""
        raised: list[BaseException] = []

        def guarded() -> None:
            try:
                program()
            except BaseException as error:
                if not isinstance(error, SystemExit) or error.code:
                    raised.append(error)
            self._over.set()

        # A thread can be left behind in a loop that never calls us, or that catches everything.
        self._real_start = moved_at = time.monotonic()
        threading.Thread(target=guarded, daemon=True).start()
        seen = self.now
        while not self._over.wait(0.02):
            refresh()
            if self.now != seen:
                seen, moved_at = self.now, time.monotonic()
            elif time.monotonic() - moved_at > _STALL_SECONDS and (self._seconds or self._frames):
                self.now = self._seconds or self.now
                self._over.set()
        return raised[0] if raised else None

    def _stop(self) -> None:
        self._over.set()
        threading.Event().wait()

    def sleep(self, seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        last_frame = max(self._free_at.values(), default=0)
        limit = self._seconds or (last_frame + _SILENT_SECONDS if self._frames else float("inf"))
        until = min(self.now + seconds, limit)
        while not self._record and (ahead := until - (time.monotonic() - self._real_start)) > 0.002:
            self.now = max(self.now, until - ahead)
            time.sleep(min(ahead, 0.1))
        self.now = until
        if until >= limit or self._over.is_set():
            self._stop()

    def look_at_clock(self) -> float:
        """A program that polls the clock is waiting, so each look takes longer, up to 1 ms."""
        self._looks += 1
        self.sleep(min(self._looks * 1e-6, 1e-3))
        return self.now

    def send(
        self, name: str, frame: bytes, seconds: float, blocks: bool = True, has_reset: bool = False
    ) -> None:
        """A frame goes down the wire called `name`, and takes `seconds`."""
        chip = getattr(self.sender, "chip", None)
        chip = chip if isinstance(chip, Chip) else self._chip
        order = getattr(self.sender, "byteorder", chip.order)
        n = len(frame) // len(order)
        if not n:
            return
        start = max(self.now, self._free_at.get(name, 0))
        end = start + seconds
        self.sleep((end if blocks else start) - self.now)
        self._free_at[name] = end + (0 if has_reset else chip.reset_us / 1e6)
        self._looks = 0

        strip = self.strips.get(name)
        if not strip or n > (strip.chain._n or 0):
            strip = Strip(name, chip, VirtualChain())
            strip.chain._open(chip, n, order)
        strip.chain._send(bytearray(frame))
        strip.note_frame(end)
        self.strips[name] = strip
        if self._record:
            self.recordings.setdefault(name, []).append((end, strip.screen_colors()))
        if strip.chain.frames == self._frames:
            self.now = end
            self._stop()
