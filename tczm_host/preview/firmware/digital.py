"""digitalio. A pin becomes a button when the program reads it, or gives it a pull."""

from types import ModuleType

from ..inputs import is_high
from ..simulation import Simulation
from .parts import Device, Pin, constants, module, name_of


def modules(simulation: Simulation) -> list[ModuleType]:
    inputs = simulation.inputs

    class DigitalInOut(Device):
        def __init__(self, pin: Pin) -> None:
            self.name = name_of(pin)
            self.switch_to_input()

        def switch_to_input(self, pull: str | None = None) -> None:
            self.direction, self._driven = "INPUT", False
            self._set_pull(pull)

        def switch_to_output(self, value: bool = False, drive_mode: str | None = None) -> None:
            self.direction, self._driven = "OUTPUT", value

        @property
        def pull(self) -> str | None:
            return self._pull

        @pull.setter
        def pull(self, pull: str | None) -> None:
            self._set_pull(pull)

        def _set_pull(self, pull: str | None) -> None:
            self._pull = pull
            if pull:
                inputs.control(self.name, "button")

        @property
        def value(self) -> bool:
            if self.direction == "OUTPUT":
                return self._driven
            button = inputs.control(self.name, "button")
            return is_high(button.value_at(inputs.read(button)), self.pull == "UP")

        @value.setter
        def value(self, level: bool) -> None:
            self._driven = bool(level)

    return [
        module(
            "digitalio",
            DigitalInOut=DigitalInOut,
            Direction=constants("INPUT", "OUTPUT"),
            DriveMode=constants("PUSH_PULL", "OPEN_DRAIN"),
            Pull=constants("UP", "DOWN"),
        )
    ]
