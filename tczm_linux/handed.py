"""The shapes of what the driver hands to this layer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol


class Chip(Protocol):
    name: str
    reset_us: int


class Fit(Protocol):
    """A bit of `ticks` ticks of `tick` ns, high for `zero` or `one` of them."""

    tick: float
    ticks: int
    zero: int
    one: int
    grade: int
    margin: float


@dataclass(frozen=True)
class Driver:
    PinOutput: Callable[[Any], Any]
    Fit: Callable[[Any, float, int], Fit]
    Timing: Callable[..., Any]
    timing_of_fit: Callable[[Any], Any]


class Pin(Protocol):
    """Blinka's."""

    id: Any
