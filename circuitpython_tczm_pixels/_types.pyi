"""Shapes for the type checker. No board loads this file."""

from array import array
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, TypeVar, overload

from microcontroller import Pin

# A file names the class that uses it through here, so that its own imports go only one way.
from ._light import Light as Light
from ._light.arrays import ArrayFrames
from ._light.loop import LoopFrames
from ._light.polynomial import Polynomial
from .outputs.spi import SPIOutput as SPIOutput
from .pixels import Pixels as Pixels

Unchecked: TypeAlias = Any  # What a user passed, before it is checked.
Array: TypeAlias = Any  # ulab's ndarray or NumPy's, which share no type.
Window: TypeAlias = tuple[float, ...]
Curve: TypeAlias = array[int] | Polynomial  # The light of each level.
Frames: TypeAlias = LoopFrames | ArrayFrames
Pattern: TypeAlias = Callable[[int], bytes]  # The SPI bytes for one colour byte.
Encoder: TypeAlias = Callable[[bytearray], bytearray]
Value = TypeVar("Value")

class Option(Protocol[Value]):
    """One of a strip's options. None turns it off."""

    @overload
    def __get__(self, pixels: None, cls: type) -> Option[Value]: ...
    @overload
    def __get__(self, pixels: Pixels, cls: type) -> Value: ...
    def __set__(self, pixels: Pixels, value: Value | None) -> None: ...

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
    """What Linux knows of an SPI bus."""

    gapless: bool  # Whether to count on no pause between bytes.
    has_phase_1: bool
    longest: int  # The longest write that has no pause.
    clock_doubt: str  # Why real_hz() may be untrue, or "".
    slowdown: float  # How many times slower the clock can become by itself.
    cure: str  # How to stop that.
    def real_hz(self, baudrate: int) -> float: ...
    def cure_for_length(self, size: int) -> str: ...
    def encoder(self, pattern: Pattern, frame_size: int, start: int, size: int) -> Encoder: ...

class Backend(Protocol):
    """Linux, or a simulated board. A real board needs none."""

    port: str  # As sys.platform is on a board, or "Linux".
    @property
    def exact_advice(self) -> str:
        """Where the wire could go."""
    def pin_output(self, pin: Pin) -> Output: ...
    def pin_timing(self, chip: Any) -> Any: ...
    def own_output(self, pin: Pin) -> Output | None: ...
    def spi_bus(self, spi: Any) -> Bus | None: ...
    def adopt(self, strip: Pixels, output: Output) -> OpenOutput:
        """Sees each output once it is open, and returns what the frames go to."""
