"""When a frame that was handed to the hardware will have latched."""

import time


class WireClock:
    def __init__(self, bit_ns: float, reset_us: int) -> None:
        self._byte_ns, self._reset_ns = 8 * bit_ns, reset_us * 1000
        self._started = time.monotonic_ns()
        self._latched_at = self._started + self._reset_ns

    def wait(self) -> None:
        wait_ns = self._latched_at - time.monotonic_ns()
        if wait_ns > 0:
            time.sleep(wait_ns / 1e9)

    def start(self) -> None:
        """Call before a write."""
        self.wait()
        self._started = time.monotonic_ns()

    def is_early(self, size: int) -> bool:
        """Whether a write of `size` bytes has returned before half of them could have gone."""
        return time.monotonic_ns() - self._started < size * self._byte_ns / 2

    def note_write(self, size: int, unsent: int = 0) -> None:
        """Call after a write of `size` bytes, which may return with `unsent` of them to go."""
        earliest = self._started + round(size * self._byte_ns)
        end = max(earliest, time.monotonic_ns() + round(unsent * self._byte_ns))
        self._latched_at = end + self._reset_ns
