"""A chip's own waveform from a PIO state machine of the RP2040 or RP2350."""

from .fit import fit_pio
from .pio_programs import blank_message, one_strand

if False:  # For the type checker only.
    from collections.abc import Iterable, Sequence

    from digitalio import DigitalInOut
    from microcontroller import Pin

    from .._types import Unchecked
    from ..chips import Chip
    from ._strands import SeveralStrands
    from .fit import Fit

_LONGEST_CYCLE_US = 10_000  # 100 Hz
_CYCLE_LENGTHS = (1, 2, 3, 4, 6, 8, 12, 16)  # Those that suit the dither pattern.
_open_outputs: "list[PIOOutput]" = []


def _finish_all() -> None:
    """The firmware stops DMA when the program ends, wherever it is in a frame."""
    for output in _open_outputs:
        output._finish()
    PIOOutput._ending = True


try:
    import atexit

    atexit.register(_finish_all)
except ImportError:
    pass  # Only a board with no PIO lacks it, and open() says so.


class _OneStrand:
    fewest_low = 2
    swap = True

    def __init__(self, pin: "Pin", size: int) -> None:
        self.settings = {"first_sideset_pin": pin, "out_shift_right": False}
        self.size = size
        self.bits = size * 8

    def program(self, fit: "Fit") -> "Sequence[int]":
        return one_strand(fit, self.size)

    def message(self, fit: "Fit") -> bytearray:
        return blank_message(fit, self.bits, self.size, "big")

    def lay_out(self, frame: bytearray, slot: memoryview) -> None:
        slot[:] = frame


class _Buffer:
    """Messages end to end, for DMA, and a slot for the frame in each."""

    def __init__(self, message: bytearray, size: int, count: int) -> None:
        view, step = memoryview(message * count), len(message)
        self.slots = [view[at + 4 : at + 4 + size] for at in range(0, len(view), step)]
        self.first = view[:step].cast("I")
        self.whole = view.cast("I")


class PIOOutput:
    """Sends by DMA, so ``show()`` returns while the frame is still going out::

        pixels = Pixels(PIOOutput([board.GP0, board.GP1], lengths=(100, 156)), 256)

    :param pin: Any GPIO, or a list of up to 8 consecutive ones, with a strand on each. Set
        ``microcontroller.cpu.frequency`` before making the `Pixels`.
    :param lengths: The pixels in each strand. By default they are equal.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    """

    _ending = False
    power: "DigitalInOut | None" = None  # Of the board's own pixels. close() frees it.

    def __init__(
        self,
        pin: "Pin | Sequence[Pin]",
        *,
        lengths: "Sequence[int] | None" = None,
        strict: bool = True,
    ) -> None:
        self.pins: tuple[Unchecked, ...] = tuple(pin) if isinstance(pin, (list, tuple)) else (pin,)
        self._lengths = lengths
        self._strict = strict

    def _lay_strands(self, n: int, width: int) -> "_OneStrand | SeveralStrands":
        pins, lengths = self.pins, self._lengths
        if not 1 <= len(pins) <= 8:
            raise ValueError(f"PIOOutput takes 1 to 8 pins, not {len(pins)}")
        if lengths is not None:
            are_counts = isinstance(lengths, (list, tuple)) and all(
                isinstance(length, int) and length > 0 for length in lengths
            )
            if not (are_counts and len(lengths) == len(pins) and sum(lengths) == n):
                raise ValueError(
                    f"lengths must be {len(pins)} counts, one for each pin, that add up to {n},"
                    + f" not {repr(lengths)}"
                )
        if len(pins) == 1:
            return _OneStrand(pins[0], n * width)
        from ._strands import SeveralStrands, share_out

        return SeveralStrands(pins, share_out(pins, n, lengths), width)

    def open(self, chip: "Chip", n: int, order: str) -> None:
        try:
            import microcontroller
            from rp2pio import StateMachine

            cpu_hz = microcontroller.cpu.frequency
        except (AttributeError, ImportError, NotImplementedError):
            raise RuntimeError(
                "PIOOutput, and a list of pins, need an RP2040 or RP2350."
                + " Here, give Pixels one pin and exact=True, or an SPIOutput"
            )
        for pin in self.pins:
            if not isinstance(pin, microcontroller.Pin):
                raise TypeError(f"pin must be like board.GP0, not {repr(pin)}")
        self._strands = strands = self._lay_strands(n, len(order))
        divider, self._fit = fit_pio(chip, cpu_hz, strands.fewest_low)
        if self._strict:
            self._fit.require_inside("PIOOutput")
        self.timing = self._fit.timing()
        self.frame_us = int(self._fit.tick * self._fit.ticks / 1000 * strands.bits) + chip.reset_us
        self.frame_us += 1  # For the instructions between frames.
        most = max(_LONGEST_CYCLE_US // self.frame_us, 1)
        #: How many frames send_cycle() takes. Under 2, the strip is too long to repeat any.
        self.frames_in_cycle = max([length for length in _CYCLE_LENGTHS if length <= most])
        # DMA reads one while the next frame is laid out in the other.
        self._buffers = [self._new_buffer(1), self._new_buffer(1)]
        self._started = self._looping = False
        self._delay_us = microcontroller.delay_us
        try:
            self._machine = StateMachine(
                strands.program(self._fit),  # type: ignore[arg-type]
                # Rounded up: for a rate just under it, the firmware would add 1/256 to the divider.
                frequency=-(-cpu_hz // divider),
                auto_pull=True,
                **strands.settings,  # type: ignore[arg-type]
            )
        except RuntimeError:
            raise RuntimeError(
                "No PIO state machine with room for 10 instructions is free."
                + " Call deinit() on something that uses PIO, or use SPIOutput"
            )
        _open_outputs.append(self)
        self._delay_us(chip.reset_us)

    def _new_buffer(self, count: int) -> _Buffer:
        return _Buffer(self._strands.message(self._fit), self._strands.size, count)

    def _spare_buffer(self, count: int) -> _Buffer:
        while self._started and self._machine.pending:  # Until the other one is being read.
            pass
        if len(self._buffers[1].slots) < count:
            self._buffers[1] = self._new_buffer(count)
        return self._buffers[1]

    def _start(self, once: "Unchecked" = None, loop: "Unchecked" = None) -> None:
        """Queue the spare buffer. It takes over at the end of a frame or of a cycle."""
        try:
            self._machine.background_write(once, loop=loop, swap=self._strands.swap)
        except OSError:
            raise RuntimeError(
                "No DMA channel is free for PIOOutput. Call deinit() on something that uses DMA,"
                + " such as audio or a display, or use a plain pin"
            )
        self._buffers.reverse()
        self._started, self._looping = True, loop is not None
        if self._ending:  # One of the program's own atexit functions is showing a frame.
            self.wait()

    def send(self, frame: bytearray) -> None:
        buffer = self._spare_buffer(1)
        self._strands.lay_out(frame, buffer.slots[0])
        self._start(buffer.first)

    def send_cycle(self, frames: "Iterable[bytearray]") -> None:
        """Repeat `frames_in_cycle` frames until something else is sent."""
        buffer = self._spare_buffer(self.frames_in_cycle)
        for slot, frame in zip(buffer.slots, frames):
            self._strands.lay_out(frame, slot)
        if self._ending or all(slot == buffer.slots[0] for slot in buffer.slots):
            self._start(buffer.first)
        else:
            self._start(loop=buffer.whole)

    def wait(self) -> None:
        if self._looping:
            self._spare_buffer(1)
            self._delay_us(self.frame_us * self.frames_in_cycle)
        elif self._started:
            while self._machine.writing:
                pass
            self._machine.clear_txstall()
            while not self._machine.txstall:
                pass

    def _finish(self) -> None:
        """Leave the last picture lit, and the wire still."""
        if self._looping:
            self._spare_buffer(1).slots[0][:] = self._buffers[0].slots[0]
            self._start(self._buffers[1].first)
        self.wait()

    def close(self) -> None:
        try:
            self._finish()
        finally:
            _open_outputs.remove(self)
            self._machine.deinit()
            if self.power:
                self.power.deinit()
