"""A chip's own waveform from a PIO state machine of the RP2040 or RP2350."""

from array import array

from ._timing import Timing, require_fit

if False:  # For the type checker only.
    from typing import Any

    from microcontroller import Pin

    from ..chips import Chip

# The firmware knows a loaded program by its address. Keeping each one here lets like strips share
# its 10 slots, and stops another program from taking the address.
_PROGRAMS: "dict[tuple[int, ...], array[int]]" = {}


def _choose(chip: "Chip", cpu_hz: int) -> "tuple[int, Timing]":
    """The best whole divider, which has no jitter, and the timing that it gives."""
    cycle = 1e9 / cpu_hz
    shortest = chip.bit_ns
    for high, low in ((chip.t0h, chip.t0l), (chip.t1h, chip.t1l)):
        shortest = max(shortest, high[0] + (low or chip.t0h)[0])
    best: Any = None
    for divider in range(int(shortest / 64 / cycle) + 1, int(shortest / 6 / cycle) + 2):
        tick = divider * cycle
        first = int(shortest / tick) + 1
        for ticks in range(first, first + 3):
            timing = Timing(chip, tick, ticks)
            # An instruction lasts 1 to 16 ticks, and the low after a 1 has two of them.
            steps = (timing.zero, timing.one - timing.zero, (ticks - timing.one) / 2)
            rank = (timing.grade, tick * ticks < chip.bit_ns * 1.025, timing.margin)
            if 1 <= min(steps) and max(steps) <= 16 and (not best or rank > best[0]):
                best = (rank, divider, timing)
    if not best:
        raise ValueError(f"The {chip.name} pulses are too uneven for PIOOutput. Use SPIOutput")
    return best[1], best[2]


def _program(timing: Timing, padding_bits: int) -> "array[int]":
    """Reads: the bit count less one, the bits, padding to a word, then the ticks of the reset."""
    low = timing.ticks - timing.one
    skip_padding = 0x6060 | padding_bits if padding_bits else 0xA042
    steps = (  # Instruction, level of the pin, ticks.
        (0x6040, 0, 1),  # 0: out y, 32
        (0x6021, 0, low // 2),  # 1: out x, 1
        (0xA042, 0, low - low // 2),  # 2: nop
        (0x0026, 1, timing.zero),  # 3: jmp !x 6
        (0x0081, 1, timing.one - timing.zero),  # 4: jmp y-- 1
        (0x0007, 0, 1),  # 5: jmp 7
        (0x0081, 0, timing.one - timing.zero),  # 6: jmp y-- 1
        (skip_padding, 0, 1),  # 7: out null, padding_bits (or nop)
        (0x6040, 0, 1),  # 8: out y, 32
        (0x0089, 0, 1),  # 9: jmp y-- 9
    )
    words = tuple(code | level << 12 | (ticks - 1) << 8 for code, level, ticks in steps)
    return _PROGRAMS.setdefault(words, array("H", words))


class PIOOutput:
    """Sends by DMA, so ``show()`` returns while the frame is still going out::

        pixels = Pixels(PIOOutput(board.GP0), 1024, chip=TX1812RA)

    :param pin: Any GPIO. Set ``microcontroller.cpu.frequency`` before making the `Pixels`.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    """

    def __init__(self, pin: "Pin", *, strict: bool = True) -> None:
        self._pin = pin
        self._strict = strict

    def _open(self, chip: "Chip", n: int, order: str) -> None:
        try:
            import microcontroller
            from rp2pio import StateMachine

            cpu_hz = microcontroller.cpu.frequency
        except (AttributeError, ImportError, NotImplementedError):
            raise RuntimeError("PIOOutput needs an RP2040 or RP2350. Here, use SPIOutput or a pin")
        if not isinstance(self._pin, microcontroller.Pin):
            raise TypeError(f"pin must be like board.GP0, not {repr(self._pin)}")
        divider, timing = _choose(chip, cpu_hz)
        if self._strict:
            require_fit(timing, chip, "PIOOutput")
        self._timing = timing
        size = n * len(order)
        padding = -size % 4
        reset_ticks = int(chip.reset_us * 1000 / timing.tick) + 1
        message = bytearray(4 + size + padding + 4)
        message[:4] = (size * 8 - 1).to_bytes(4, "big")
        message[-4:] = reset_ticks.to_bytes(4, "big")
        self._frame = memoryview(message)[4 : 4 + size]
        self._words = memoryview(message).cast("I")
        self._started = False
        try:
            self._machine = StateMachine(
                _program(timing, padding * 8),
                # Rounded up: for a rate just under it, the firmware would add 1/256 to the divider.
                frequency=-(-cpu_hz // divider),
                first_sideset_pin=self._pin,
                auto_pull=True,
                out_shift_right=False,
            )
        except RuntimeError:
            raise RuntimeError(
                "No PIO state machine with room for 10 instructions is free."
                + " Call deinit() on something that uses PIO, or use SPIOutput"
            )
        microcontroller.delay_us(chip.reset_us)

    def _wait_for_dma(self) -> None:
        # Before its first write, the firmware says that a machine is writing.
        while self._started and self._machine.writing:
            pass

    def _send(self, buffer: bytearray) -> None:
        # DMA ends eight words ahead of the wire, which is time enough to hand over the next frame.
        self._wait_for_dma()
        self._frame[:] = buffer
        self._machine.background_write(self._words, swap=True)
        self._started = True

    def _close(self) -> None:
        self._wait_for_dma()
        self._machine.clear_txstall()
        while not self._machine.txstall:
            pass
        self._machine.deinit()
