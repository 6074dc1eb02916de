"""The shapes of what the driver hands to this layer."""

from typing import Any, Protocol


class Chip(Protocol):
    name: str
    reset_us: int


Offer = tuple[int, int, float, int]  # Cost, setting, tick in ns, and ticks in a bit.
Choice = tuple[int, float, int, int, int]  # Setting, tick, and the zero, one and bit in ticks.


def pulses_of(choice: Choice) -> tuple[float, float, float]:
    _, tick, zero, one, ticks = choice
    return zero * tick, one * tick, ticks * tick


class Pin(Protocol):
    """Blinka's."""

    id: Any
