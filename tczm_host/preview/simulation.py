"""A user's program on a virtual clock, which moves with its sleeps and with the wire."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from circuitpython_tczm_pixels import Chip

from ..chain import VirtualChain
from .images import Recording
from .inputs import Inputs
from .script import Action
from .strip import Strip

_STALL_SECONDS = 2  # Real time with no sleep, look at the clock or frame: `while True: pass`.
_SILENT_SECONDS = 600  # Virtual time with no frame, after which --frames gives up.
_SHORTEST_LOOK, _LONGEST_LOOK = 1e-6, 1e-3


class Simulation:
    def __init__(
        self,
        chip: Chip,
        seconds: float | None,
        frames: int | None,
        record: bool,
        script: Iterable[Action] = (),
    ) -> None:
        self.now = 0.0
        self.chip = chip  # Of the strips that do not name one.
        self.inputs = Inputs(script, self.look_at_clock)
        self.at_exit: list[Callable[[], object]] = []
        self.strips: dict[str, Strip] = {}
        self.recordings: dict[str, Recording] = {}
        self._seconds, self._frames, self._record = seconds, frames, record
        self._is_paused = False
        self._free_at: dict[str, float] = {}
        self._looks = 0
        self._real_start = time.monotonic()
        self._over = threading.Event()

    def run(self, program: Callable[[], None], refresh: Callable[[], None]) -> BaseException | None:
        """Run until the program ends or a limit is reached. Returns what it raised."""
        raised: list[BaseException] = []

        def guarded() -> None:
            try:
                try:
                    program()
                finally:
                    while self.at_exit:
                        self.at_exit.pop()()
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
            if self.now != seen or self._is_paused:
                seen, moved_at = self.now, time.monotonic()
            elif time.monotonic() - moved_at > _STALL_SECONDS and (self._seconds or self._frames):
                self.now = self._seconds or self.now
                self._over.set()
        return raised[0] if raised else None

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The clock stands still while a person types."""
        self._is_paused = True
        try:
            yield
        finally:
            self._real_start = time.monotonic() - self.now
            self._is_paused = False

    def _stop(self) -> None:
        self._over.set()
        threading.Event().wait()

    def sleep(self, seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if seconds >= _LONGEST_LOOK:
            self._looks = 0
        self._pass(max(seconds, _SHORTEST_LOOK))

    def _pass(self, seconds: float) -> None:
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
        """A program that polls the clock or an input is waiting, so each look takes longer."""
        self._looks += 1
        self._pass(min(self._looks * _SHORTEST_LOOK, _LONGEST_LOOK))
        return self.now

    def wait_for_wire(self, name: str) -> None:
        self._pass(max(self._free_at.get(name, 0) - self.now, 0))

    def send(
        self, name: str, chip: Chip, order: str, frames: list[bytes], seconds: float, blocks: bool
    ) -> None:
        """A frame, or a cycle of them, goes down the wire called `name` in `seconds`."""
        n = len(frames[0]) // len(order)
        if not n:
            return
        self.wait_for_wire(name)
        end = self.now + seconds
        if blocks:
            self._pass(seconds)
        self._free_at[name] = end + chip.reset_us / 1e6
        self._looks = 0

        strip = self.strips.get(name)
        if strip is None or n > len(strip):
            chain = VirtualChain()
            chain.open(chip, n, order)
            strip = Strip(name, chip, chain)
        strip.note_frames(frames, end)
        self.strips[name] = strip
        if self._record:
            self.recordings.setdefault(name, []).append((end, strip.screen_colors()))
        if strip.frames == self._frames:
            self.now = end
            self._stop()
