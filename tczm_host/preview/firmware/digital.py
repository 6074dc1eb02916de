"""digitalio. A pin becomes a button when the program reads it, or gives it a pull."""

from types import ModuleType

from ..inputs import is_high
from ..simulation import Simulation
from .parts import Device, Pin, constants, module, name_of


def modules(simulation: Simulation) -> list[ModuleType]:
    inputs = simulation.inputs

    class DigitalInOut(Device):
        drive_mode = "PUSH_PULL"

        def __init__(self, pin: Pin) -> None:
            self.name = name_of(pin)
            simulation.pins_in_use.append(self.name)
            self.switch_to_input()

        @property
        def pull(self) -> str | None:
            return self._pull

        @pull.setter
        def pull(self, pull: str | None) -> None:
            self._pull = pull
            if pull:
                inputs.control(self.name, "button")

        def switch_to_input(self, pull: str | None = None) -> None:
            self.direction, self._driven, self.pull = "INPUT", False, pull

        def switch_to_output(self, value: bool = False, drive_mode: str = drive_mode) -> None:
            self.direction, self._driven, self.drive_mode = "OUTPUT", value, drive_mode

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
            Direction=constants("INPUT OUTPUT"),
            DriveMode=constants("PUSH_PULL OPEN_DRAIN"),
            Pull=constants("UP DOWN"),
        )
    ]
