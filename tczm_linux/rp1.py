"""A chip's own waveform on a Pi 5: a state machine of the RP1's PIO for each strand."""

import math
from array import array
from collections.abc import Iterator
from typing import Any

from .device import Device, pack_words
from .handed import Chip, Choice, Offer, Pin, pulses_of
from .pi import pin_names
from .signals import blocked
from .wire_clock import WireClock

CLOCK_HZ = 200_000_000
MOST_STRANDS = 4
MOST_PIXELS = 65532 // 4  # One DMA transfer, at a word for each pixel.
_LONGEST_STEP = 8  # Ticks in one instruction.
_FIFO_BYTES = 64  # A write that blocks still returns with up to 16 words unsent.
_PLACES = (3, 2, 1, 0)  # A word is sent from its highest bit.


def note_pio_write(clock: WireClock, size: int) -> None:
    """In newer kernels a write returns once it is queued, with all of it still to go."""
    clock.note_write(size, size if clock.is_early(size) else min(size, _FIFO_BYTES))


def _steps(zero: int, one: int, ticks: int) -> tuple[int, int, int]:
    return zero, one - zero, ticks - one - 1


class Rp1Clocks:
    """Whole dividers, which have no jitter. A bit that slows the frame rate costs."""

    def offers(self, bit_ns: float) -> Iterator[Offer]:
        for divider in range(1, int(bit_ns / 3 * CLOCK_HZ / 1e9) + 2):
            tick = 1e9 * divider / CLOCK_HZ
            first = max(math.ceil(bit_ns / tick), 4)
            for ticks in range(first, min(first + 3, 3 * _LONGEST_STEP + 2)):
                yield tick * ticks >= bit_ns * 1.025, divider, tick, ticks

    def can_send(self, zero: int, one: int, ticks: int) -> bool:
        return all(1 <= step <= _LONGEST_STEP for step in _steps(zero, one, ticks))


def _program(choice: Choice) -> "array[int]":
    """The same for any length, and short: the package never frees a program's instructions.

    Nor does it stop a state machine that it frees, so the one that waits must not drive the pin.
    """
    start, middle, end = (ticks - 1 << 8 for ticks in _steps(*choice[2:]))
    high, low = 0x1800, 0x1000
    program = (
        0x6021,  # 0: out x, 1
        0x0023 | high | start,  # 1: jmp !x 3
        0x0004 | high | middle,  # 2: jmp 4
        0xA042 | low | middle,  # 3: nop
        0xA042 | low | end,  # 4: nop
    )
    return array("H", program)


def require_state_machine(wanted: int, is_plain: bool) -> None:
    """Blinka's plain pins share one, and end the program if they find none."""
    exact = [len(device.pins) for device in Device.claimed if isinstance(device, Rp1Output)]
    has_plain = is_plain or len(exact) < len(Device.claimed)
    if sum(exact) + wanted + has_plain > MOST_STRANDS:
        raise ValueError(
            f"A Pi 5 has {MOST_STRANDS} state machines: one for each exact strand, and one for all"
            " plain strips. Call deinit() on a strip, or use an SPIOutput on board.MOSI"
        )


class Rp1Output(Device, Rp1Clocks):
    def __init__(self, pins: list[Pin]) -> None:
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
        self._StateMachine = StateMachine
        self._machines: list[tuple[Any, WireClock]] = []

    def open(self, chip: Chip, n: int, order: str, choices: list[Choice]) -> None:  # type: ignore[override]
        self._choice, self.pulses = choices[0], pulses_of(choices[0])
        super().open(chip, n, order)

    def claim(self) -> None:
        if self.length > MOST_PIXELS:
            raise ValueError(
                f"A Pi 5 pauses after {MOST_PIXELS} pixels, which can latch half a frame. Split the"
                " strip over more pins"
            )
        require_state_machine(len(self.pins), is_plain=False)
        divider = self._choice[0]
        try:
            for pin in self.pins:
                machine = self._StateMachine(
                    _program(self._choice),
                    # A hair low: it rounds the divider down, and mistakes a fraction's sign.
                    frequency=CLOCK_HZ / (divider + 1e-6),
                    init=array("H"),  # It rejects its own default.
                    first_sideset_pin=pin,
                    sideset_enable=True,
                    auto_pull=True,
                    out_shift_right=False,
                    pull_threshold=8 * len(self.order),
                )
                self._machines.append((machine, WireClock(self.pulses[2], self.chip.reset_us)))
        except RuntimeError as error:
            self.release()
            raise RuntimeError(
                f"The Pi 5's PIO cannot be used: {error}. It needs a free state machine, and"
                " write access to /dev/pio0. If that is missing, update the kernel"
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
