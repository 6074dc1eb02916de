"""rotaryio: an encoder, named for its first pin."""

from types import ModuleType

from ..simulation import Simulation
from .parts import Device, Pin, module, name_of


def modules(simulation: Simulation) -> list[ModuleType]:
    class IncrementalEncoder(Device):
        def __init__(self, pin_a: Pin, pin_b: Pin, divisor: int = 4) -> None:
            self._encoder = simulation.inputs.control(name_of(pin_a), "encoder", name_of(pin_b))
            self._zero = 0
            self.divisor = divisor

        @property
        def position(self) -> int:
            now = simulation.inputs.read(self._encoder)
            return sum(int(steps) for _, steps in self._encoder.until(now)) - self._zero

        @position.setter
        def position(self, position: int) -> None:
            self._zero += self.position - position

    return [module("rotaryio", IncrementalEncoder=IncrementalEncoder)]
