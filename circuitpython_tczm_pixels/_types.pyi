"""Shapes for the type checker. No board loads this file."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

from microcontroller import Pin

Unchecked: TypeAlias = Any  # What a user passed, before it is checked.
Array: TypeAlias = Any  # ulab's ndarray or NumPy's, which share no type.
Window: TypeAlias = tuple[float, ...]
Balance: TypeAlias = Sequence[float] | bool | None
Encoder: TypeAlias = Callable[[bytearray], bytearray]

class Figures(Protocol):
    name: str
    t0h: Window
    t1h: Window
    t0l: Window | None
    t1l: Window | None
    bit_ns: float
    reset_us: int
    order: str
    idle_ma: float
    channel_ma: float | tuple[float, ...]
    mcd: tuple[float, ...] | None

class OpenOutput(Protocol):
    def send(self, frame: bytearray) -> None: ...
    def wait(self) -> None: ...
    def close(self) -> None: ...

class Output(OpenOutput, Protocol):
    def open(self, chip: Any, n: int, order: str) -> None: ...

class Bus(Protocol):
    """What is known of an SPI bus."""

    gapless: bool  # Whether to count on no pause between bytes.
    gapless_phase: int  # The clock phase in which there is none.
    clock_doubt: str  # Why real_hz() may be untrue, or "".
    slowdown: float  # How many times slower the clock can become by itself.
    cure: str  # How to stop that.
    def real_hz(self, baudrate: int) -> float: ...
    def gap_doubt(self, size: int) -> str: ...
    def reserve(self, size: int) -> None: ...
    def encoder(self, fit: Any, frame_size: int, start: int, size: int) -> Encoder: ...

class Backend(Protocol):
    """A board, Linux, or a simulation of either."""

    has_pio: bool
    @property
    def exact_advice(self) -> str:
        """Where the wire could go, if there is no model of the SPI bus."""
    def pin_output(self, pin: Pin) -> Output: ...
    def pin_timing(self, chip: Any) -> Any: ...
    def own_output(self, pin: Pin) -> Output | None: ...
    def spi_bus(self, spi: Any) -> Bus: ...
    def model_spi(self) -> Any: ...
    def adopt(self, output: Output, chip: Any, n: int, order: str) -> Output: ...

class Load(Protocol):
    """A strip, as its supply sees it. The other currents are above `idle`."""

    idle: int
    demand: int  # What its frame would draw with no limit and no dimmer.
    dimmer: int
    peak: int  # The most that its last frames draw.
    unlatched: int  # The most that it may be drawing until wait() returns.
    def resend(self) -> None: ...
    def wait(self) -> None: ...
