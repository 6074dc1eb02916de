"""A chip's own waveform from a PIO state machine of the RP2040 or RP2350."""

from micropython import const

from .fit import INSIDE
from .pio_program import blank_message, fit_pio, one_strand

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from digitalio import DigitalInOut
    from microcontroller import Pin

    from .._types import Unchecked
    from ..chips import Chip
    from .timing import Timing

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


class PIOOutput:
    """Sends by DMA, so ``show()`` returns while the frame is still going out::

        pixels = Pixels(PIOOutput([board.GP0, board.GP1], lengths=(100, 156)), 256)

    :param pin: Any GPIO, or a list of up to 8 consecutive ones, with a strand on each. Set
        ``microcontroller.cpu.frequency`` before making the `Pixels`.
    :param lengths: The pixels in each strand. By default they are equal.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    """

    _ending = _started = _looping = False
    _strands: "Unchecked" = None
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

    def open(self, chip: "Chip", n: int, order: str) -> None:
        try:
            import microcontroller
            from rp2pio import StateMachine

            cpu_hz = microcontroller.cpu.frequency
        except (AttributeError, ImportError, NotImplementedError):
            raise _error("no PIO")
        pins = self.pins
        for pin in pins:
            if not isinstance(pin, microcontroller.Pin):
                raise TypeError(f"pin must be like board.GP0, not {repr(pin)}")
        if len(pins) != 1 or self._lengths is not None:
            from ._strands import lay_strands

            self._strands = lay_strands(pins, n, len(order), self._lengths)
        strands = self._strands
        divider, fit = fit_pio(chip, cpu_hz, 3 if strands else 2)
        if self._strict and fit.grade != INSIDE:
            from ._misfit import nearest_miss

            raise ValueError(nearest_miss(fit, "PIOOutput"))

        wiring: Unchecked
        if strands:
            bits = self._size = strands.bits
            program = strands.program(fit)
            wiring = {"first_out_pin": pins[0], "out_pin_count": len(pins)}
        else:
            self._size = n * len(order)
            bits, program = self._size * 8, one_strand(fit, self._size)
            wiring = {"first_sideset_pin": pins[0]}
        self._fit = fit
        # One more is for the instructions between frames.
        self.frame_us = int(fit.tick * fit.ticks / 1000 * bits) + chip.reset_us + 1
        message = blank_message(fit, bits, self._size, "little" if strands else "big")
        self._message_size = len(message)
        # DMA reads the first while the next frame is laid out in the second.
        self._buffers = [memoryview(message), memoryview(message[:])]
        try:
            self._machine = StateMachine(
                program,
                # Rounded up: for a rate just under it, the firmware would add 1/256 to the divider.
                frequency=-(-cpu_hz // divider),
                auto_pull=True,
                out_shift_right=bool(strands),
                **wiring,
            )
        except RuntimeError:
            raise _error("no state machine")
        _open_outputs.append(self)
        microcontroller.delay_us(chip.reset_us)

    @property
    def timing(self) -> "Timing":
        from .timing import timing_of_fit

        return timing_of_fit(self._fit)

    def _spare_buffer(self) -> memoryview:
        while self._started and self._machine.pending:  # Until the other one is being read.
            pass
        return self._buffers[1]

    def _lay_out(self, frame: bytearray, message: memoryview) -> None:
        slot = message[4 : 4 + self._size]
        if self._strands:
            self._strands.lay_out(frame, slot)
        else:
            slot[:] = frame

    def _start(self, loop: bool = False) -> None:
        """Queue the spare buffer. It takes over at the end of a frame or of a cycle."""
        buffer: Unchecked = self._buffers[1]
        try:
            self._machine.background_write(
                None if loop else buffer[: self._message_size].cast("I"),
                loop=buffer.cast("I") if loop else None,
                swap=not self._strands,
            )
        except OSError:
            raise _error("no DMA")
        self._buffers.reverse()
        self._started, self._looping = True, loop
        if self._ending:  # One of the program's own atexit functions is showing a frame.
            self.wait()

    def send(self, frame: bytearray) -> None:
        self._lay_out(frame, self._spare_buffer())
        self._start()

    @property
    def frames_in_cycle(self) -> int:
        """How many frames send_cycle() takes. They suit the dither, and repeat at 100 Hz."""
        return max([n for n in (1, 2, 3, 4, 6, 8, 12, 16) if n == 1 or n * self.frame_us <= 10_000])

    def send_cycle(self, frames: "Iterable[bytearray]") -> None:
        """Repeat `frames_in_cycle` frames until something else is sent."""
        buffer, size, differs = self._spare_buffer(), self._message_size, False
        if len(buffer) == size:
            buffer = self._buffers[1] = memoryview(bytearray(buffer) * self.frames_in_cycle)
        for number, frame in enumerate(frames):
            message = buffer[number * size : (number + 1) * size]
            self._lay_out(frame, message)
            differs = differs or message != buffer[:size]
        self._start(differs and not self._ending)

    def wait(self) -> None:
        if self._looping:
            from microcontroller import delay_us

            self._spare_buffer()
            delay_us(self.frame_us * self.frames_in_cycle)
        elif self._started:
            while self._machine.writing:
                pass
            self._machine.clear_txstall()
            while not self._machine.txstall:
                pass

    def _finish(self) -> None:
        """Leave the last picture lit, and the wire still."""
        if self._looping:
            size = self._message_size
            self._spare_buffer()[:size] = self._buffers[0][:size]
            self._start()
        self.wait()

    def close(self) -> None:
        try:
            self._finish()
        finally:
            _open_outputs.remove(self)
            self._machine.deinit()
            if self.power:
                self.power.deinit()


def _error(cause: str) -> RuntimeError:
    from ._pio_advice import ADVICE

    return RuntimeError(ADVICE[cause])
