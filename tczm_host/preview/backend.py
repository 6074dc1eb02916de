"""The back end that `run` hands to the driver: an RP2040 whose wires lead to the screen."""

from collections.abc import Iterable
from typing import Any

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels.outputs.pin import PinOutput
from circuitpython_tczm_pixels.outputs.pio import PIOOutput
from circuitpython_tczm_pixels.outputs.ports import pin_timing
from circuitpython_tczm_pixels.outputs.spi import SPIOutput
from tczm_linux import own

from .simulation import Simulation


class _Wire:
    """Takes the frames of one of the driver's outputs, for as long as that would."""

    def __init__(self, simulation: Simulation, output: Any) -> None:
        self._simulation, self._output = simulation, output
        self.frames_in_cycle = getattr(output, "frames_in_cycle", 0)

    def open(self, chip: Chip, n: int, order: str) -> None:
        output, self._chip, self._order = self._output, chip, order
        timing = pin_timing("RP2040", chip) if isinstance(output, PinOutput) else output.timing
        self._seconds = n * len(order) * 8e-9 * (timing.bit or 0)
        if isinstance(output, PIOOutput):
            self._name = "+".join(pin.name for pin in output.pins)
            self._seconds = (output.frame_us - chip.reset_us) / 1e6
        elif isinstance(output, SPIOutput):
            self._name = output.spi.name  # type: ignore[attr-defined]
            self._seconds += chip.reset_us / 1e6  # A transfer starts with one too.
        else:
            self._name = output.digital_pin.name

    def send(self, frame: bytearray) -> None:
        self.send_cycle([frame])

    def send_cycle(self, frames: Iterable[bytearray]) -> None:
        copies, blocks = [bytes(frame) for frame in frames], not isinstance(self._output, PIOOutput)
        self._simulation.send(self._name, self._chip, self._order, copies, self._seconds, blocks)

    def wait(self) -> None:
        self._simulation.wait_for_wire(self._name)

    def close(self) -> None:
        self._output.close()


class SimulatedBoard:
    port = "RP2040"

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation

    def pin_output(self, pin: Any) -> PinOutput:
        return PinOutput(pin)

    def spi_bus(self, spi: Any) -> None:
        """The port says it all."""

    def adopt(self, strip: Any, output: Any) -> Any:
        # What a user's own output does with a pin is seen there.
        if isinstance(output, (PinOutput, PIOOutput, SPIOutput)):
            output = _Wire(self._simulation, output)
            output.open(strip.chip, len(strip), strip.byteorder)
        return own(strip, output)
