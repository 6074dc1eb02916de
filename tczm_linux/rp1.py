"""A chip's own waveform on a Pi 5: the driver's PIO program, on the RP1."""

import atexit
from array import array

from .handed import Chip, Fitting, Pin, Programs
from .wire_clock import WireClock

CLOCK_HZ = 200_000_000
FIFO_BYTES = 64  # A write returns with up to 16 words unsent.
LONGEST = 65532  # One DMA transfer.


class Rp1Output:
    def __init__(self, pin: Pin, fitting: Fitting, programs: Programs) -> None:
        self._pin, self._fitting, self._programs = pin, fitting, programs

    def open(self, chip: Chip, n: int, order: str) -> None:
        try:
            from adafruit_rp1pio import StateMachine
        except ImportError as error:
            raise RuntimeError(
                "On a Pi 5, exact=True needs adafruit-blinka-raspberry-pi5-rp1pio. Install this"
                " library with its [pi] extra, on Python 3.11 or later"
            ) from error
        divider, fit = self._fitting.fit_pio(chip, CLOCK_HZ)
        self.timing = fit.timing()
        size = n * len(order)
        self._message = self._programs.blank_message(fit, size * 8, size, "big")
        if len(self._message) > LONGEST:
            raise ValueError(
                f"A Pi 5 pauses after {LONGEST} bytes, which can latch half a frame. Split the"
                f" strip's {size} over several pins"
            )
        try:
            self._machine = StateMachine(
                self._programs.one_strand(fit, size),
                # It rounds the divider down, and mistakes the sign of any fraction.
                frequency=_rate_for(divider),
                first_sideset_pin=self._pin,
                auto_pull=True,
                out_shift_right=False,
            )
        except RuntimeError as error:
            raise RuntimeError(
                f"The Pi 5's PIO cannot be used: {error}. It needs a free state machine, and"
                " write access to /dev/pio0. If that is missing, update the kernel"
            ) from error
        self._clock = WireClock(fit.tick * fit.ticks, chip.reset_us)
        atexit.register(self.wait)

    def send(self, frame: bytearray) -> None:
        self._message[4 : 4 + len(frame)] = frame
        words = array("I", self._message)
        words.byteswap()  # The first byte must be a word's highest.
        self._clock.start()
        self._machine.write(words)
        self._clock.note_write(len(frame), min(FIFO_BYTES, len(frame)))

    def wait(self) -> None:
        self._clock.wait()

    def close(self) -> None:
        self.wait()
        atexit.unregister(self.wait)
        self._machine.deinit()


def _rate_for(divider: int) -> float:
    """A hair under the true rate, so that the divider comes out whole, and not one less."""
    return CLOCK_HZ / (divider + 1e-6)
