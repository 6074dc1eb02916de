"""A chip's own waveform on a Pi 5: a state machine of the RP1's PIO for each strand."""

from array import array
from typing import Any

from .device import Device, pack_words
from .handed import Driver, Fit, Pin
from .pi import pin_names
from .signals import blocked
from .wire_clock import WireClock

CLOCK_HZ = 200_000_000
MOST_STRANDS = 4
MOST_PIXELS = 65532 // 4  # One DMA transfer, at a word for each pixel.
_FIFO_BYTES = 64  # A write that blocks still returns with up to 16 words unsent.
_PLACES = (3, 2, 1, 0)  # A word is sent from its highest bit.


def note_pio_write(clock: WireClock, size: int) -> None:
    """In newer kernels a write returns once it is queued, with all of it still to go."""
    clock.note_write(size, size if clock.is_early(size) else min(size, _FIFO_BYTES))


def _program(fit: Fit) -> "array[int]":
    """The same for any length, and short: the package never frees a program's instructions."""
    low, middle = fit.ticks - fit.one, fit.one - fit.zero
    steps = (  # An instruction, the pin's level, and its ticks.
        (0x6021, 0, low // 2),  # 0: out x, 1
        (0xA042, 0, low - low // 2),  # 1: nop
        (0x0024, 1, fit.zero),  # 2: jmp !x 4
        (0x0000, 1, middle),  # 3: jmp 0
        (0xA042, 0, middle),  # 4: nop
    )
    return array("H", [code | level << 12 | (ticks - 1) << 8 for code, level, ticks in steps])


class Rp1Output(Device):
    def __init__(self, pins: list[Pin], driver: Driver) -> None:
        super().__init__(pins)
        if len(pins) > MOST_STRANDS or len(set(self.gpios)) < len(pins):
            raise ValueError(
                f"A Pi 5 drives up to {MOST_STRANDS} strands, each on a pin of its own, not"
                f" {pin_names(tuple(self.gpios))}"
            )
        try:
            from adafruit_rp1pio import StateMachine
        except ImportError as error:
            raise RuntimeError(
                "On a Pi 5, exact=True and a list of pins need the package"
                " adafruit-blinka-raspberry-pi5-rp1pio, which is made only for 64-bit Pi OS and"
                " Python 3.11 to 3.13. There, install this library with its [pi5] extra. Elsewhere,"
                " use one plain pin or an SPIOutput"
            ) from error
        self._driver, self._StateMachine = driver, StateMachine
        self._machines: list[tuple[Any, WireClock]] = []

    def claim(self) -> None:
        if self.length > MOST_PIXELS:
            raise ValueError(
                f"A Pi 5 pauses after {MOST_PIXELS} pixels, which can latch half a frame. Split the"
                " strip over more pins"
            )
        divider, fit = self._driver.fit_pio(self.chip, CLOCK_HZ)
        self.timing = self._driver.timing_of_fit(fit)
        try:
            for pin in self.pins:
                machine = self._StateMachine(
                    _program(fit),
                    # A hair low: it rounds the divider down, and mistakes a fraction's sign.
                    frequency=CLOCK_HZ / (divider + 1e-6),
                    init=array("H"),  # It rejects its own default.
                    first_sideset_pin=pin,
                    auto_pull=True,
                    out_shift_right=False,
                    pull_threshold=8 * len(self.order),
                )
                self._machines.append(
                    (machine, WireClock(fit.tick * fit.ticks, self.chip.reset_us))
                )
        except RuntimeError as error:
            self.release()
            raise RuntimeError(
                f"The Pi 5's PIO cannot be used: {error}. It has {MOST_STRANDS} state machines, one"
                " for each strand, and needs write access to /dev/pio0. If that is missing, update"
                " the kernel"
            ) from error

    def write(self, frame: bytearray) -> None:
        strands = self.strands(frame)
        packed = [array("I", pack_words(strand, _PLACES[: len(self.order)])) for strand in strands]
        self.finish()
        for (machine, clock), words in zip(self._machines, packed, strict=True):
            clock.start()
            with blocked():
                machine.write(words)
            note_pio_write(clock, len(strands[0]))

    def finish(self) -> None:
        for _, clock in self._machines:
            clock.wait()

    def release(self) -> None:
        while self._machines:
            self._machines.pop()[0].deinit()
