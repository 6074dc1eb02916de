"""Virtual time, shared by a program's threads.

They take turns, in the order in which they began to wait, and the clock moves only when none of
them can go on. So a run comes out the same each time, however fast the computer is.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Thread

IsReady = Callable[[], object]
_POLL_SECONDS = 0.02  # For what wakes nobody: a key, a socket or a signal.
_MOMENT_SECONDS = 0.002  # The shortest real sleep that is worth taking.


def never() -> bool:
    return False


class Turn:
    """It comes at `until`, or as soon as `is_ready()`."""

    def __init__(self, until: float, is_ready: IsReady = never) -> None:
        self.until, self.is_ready = until, is_ready
        self.has_come = False
        self.bell: SimpleQueue[None] = SimpleQueue()


class Clock:
    """
    :param is_paced: Never get ahead of real time.
    :param limit: Gives the time at which the run is over.
    """

    def __init__(self, is_paced: bool, limit: Callable[[], float]) -> None:
        self.now = 0.0
        self.is_over = False
        self.is_real = False
        self.threads: set[Thread] = set()
        self._is_paced, self._limit = is_paced, limit
        self._waiting: dict[Thread, Turn] = {}
        self._lock = threading.RLock()  # A signal handler may wait, in the middle of a wait.
        self._caller = threading.local()
        self.match_real_time()

    def match_real_time(self) -> None:
        self._real_start = time.monotonic() - self.now

    def go_real(self) -> None:
        """From here on it is real time, and threads run whenever they can."""
        with self._lock:
            self.match_real_time()
            self.is_real = self._is_paced = True

    def enrol(self, thread: Thread) -> Turn:
        """Returns the first turn of a thread that is about to start."""
        with self._lock:
            self.threads.add(thread)
            turn = self._waiting[thread] = Turn(self.now)
        return turn

    def enter(self, first_turn: Turn) -> None:
        self._caller.thread = threading.current_thread()
        self._wait_for(first_turn)

    def leave(self, thread: Thread) -> None:
        with self._lock:
            self.threads.discard(thread)
            self._waiting.pop(thread, None)
            self.hand_on()

    @property
    def follows_caller(self) -> bool:
        return getattr(self._caller, "thread", None) in self.threads

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Meanwhile the caller keeps its turn, and its waits are real ones."""
        thread, self._caller.thread = getattr(self._caller, "thread", None), None
        try:
            yield
        finally:
            self._caller.thread = thread

    def wait(self, seconds: float | None, is_ready: IsReady = never) -> None:
        """Let `seconds` pass, or no end of them for None, unless `is_ready()` comes first."""
        seconds = math.inf if seconds is None else seconds
        if self.follows_caller:
            self._wait_for(Turn(self.now + seconds, is_ready))
        elif is_ready is not never:
            end = time.monotonic() + seconds
            while not is_ready() and time.monotonic() < end:
                time.sleep(_MOMENT_SECONDS / 10)

    def _wait_for(self, turn: Turn) -> None:
        thread = self._caller.thread
        try:
            while not turn.has_come:
                with self._lock:
                    if not turn.has_come:  # Each time: a signal handler's wait takes its place.
                        self._waiting[thread] = turn
                    delay = self.hand_on()
                if not turn.has_come:
                    with suppress(Empty):
                        turn.bell.get(timeout=delay)
        finally:
            with self._lock:
                self._waiting.pop(thread, None)

    def hand_on(self) -> float:
        """Give the next thread its turn. Returns the real seconds after which to try again."""
        with self._lock:
            while not self.is_over and (self.is_real or len(self._waiting) == len(self.threads)):
                if self.is_real:
                    self._move_to(math.inf)
                if self.now >= self._limit():
                    self.is_over = True
                elif not self._wake_first():
                    next_turn = min((t.until for t in self._waiting.values()), default=math.inf)
                    if delay := self._move_to(next_turn):
                        return min(delay, _MOMENT_SECONDS if self.is_real else _POLL_SECONDS)
        return _POLL_SECONDS

    def _wake_first(self) -> bool:
        for thread, turn in list(self._waiting.items()):
            if turn.until <= self.now or turn.is_ready():
                self._waiting.pop(thread, None)
                turn.has_come = True
                turn.bell.put(None)
                return True
        return False

    def _move_to(self, seconds: float) -> float:
        """Returns how much of the way is left, in real time."""
        seconds = min(seconds, self._limit())
        real = time.monotonic() - self._real_start if self._is_paced else math.inf
        left = seconds - real if seconds > real + _MOMENT_SECONDS else 0
        self.now = max(self.now, real if left else seconds)
        return left
