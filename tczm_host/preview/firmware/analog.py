"""analogio: a knob, which starts at 0."""

from types import ModuleType

from ..inputs import knob_level
from ..simulation import Simulation
from .missing import refuse
from .parts import Device, Pin, module, name_of


def modules(simulation: Simulation) -> list[ModuleType]:
    class AnalogIn(Device):
        reference_voltage = 3.3

        def __init__(self, pin: Pin) -> None:
            self._knob = simulation.inputs.control(name_of(pin), "knob")

        @property
        def value(self) -> int:
            now = simulation.inputs.read(self._knob)
            return round(knob_level(self._knob.value_at(now)) * 65535)

    return [
        module("analogio", AnalogIn=AnalogIn, AnalogOut=refuse("a DAC", "analogio.AnalogOut")),
        # simpleio imports it, though many programs want only its map_range().
        module("pwmio", PWMOut=refuse("PWM", "pwmio.PWMOut")),
    ]
