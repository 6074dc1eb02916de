"""The shapes of what the driver hands to this layer."""

from array import array
from collections.abc import Callable
from typing import Any, Protocol


class Chip(Protocol):
    name: str
    reset_us: int


class Timing(Protocol):
    in_window: bool | None


class Fit(Protocol):
    """A bit of `ticks` ticks of `tick` ns, high for `zero` or `one` of them."""

    tick: float
    ticks: int
    zero: int
    one: int
    grade: int
    margin: float

    def timing(self) -> Timing: ...
    def spi_bytes(self, value: int) -> bytes: ...


class Fitting(Protocol):
    """The driver's outputs.fit."""

    @property
    def Fit(self) -> Callable[[Any, float, int], Fit]: ...
    @property
    def Timing(self) -> Callable[[Any, tuple[float, ...] | None, str], Timing]: ...
    def fit_pio(self, chip: Any, cpu_hz: int) -> "tuple[int, AnyFit]": ...


AnyFit = Fit  # Inside Fitting, the name is taken.


class Programs(Protocol):
    """The driver's outputs.pio_programs."""

    def one_strand(self, fit: Any, frame_size: int) -> "array[int]": ...
    def blank_message(self, fit: Any, bits: int, size: int, byteorder: str) -> bytearray: ...


class Pin(Protocol):
    """Blinka's."""

    id: Any
