"""touchio: a pad, which is worked like a button."""

from types import ModuleType

from ..inputs import is_high
from ..simulation import Simulation
from .parts import Device, Pin, module, name_of

_UNTOUCHED, _TOUCHED = 1000, 4000


def modules(simulation: Simulation) -> list[ModuleType]:
    class TouchIn(Device):
        def __init__(self, pin: Pin, pull: str | None = None) -> None:
            self._pad = simulation.inputs.control(name_of(pin), "button")
            self.threshold = _UNTOUCHED + 100

        @property
        def value(self) -> bool:
            """A program's threshold was tuned for its own pad, so it is not used."""
            return is_high(self._pad.value_at(simulation.inputs.read(self._pad)), idle_high=False)

        @property
        def raw_value(self) -> int:
            return _TOUCHED if self.value else _UNTOUCHED

    return [module("touchio", TouchIn=TouchIn)]
