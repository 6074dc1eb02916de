"""The driver's back end on Linux, and on any other computer that Blinka serves."""

from collections.abc import Callable
from typing import Any

from .blinka_pin import BlinkaPinOutput, import_neopixel_write
from .handed import Chip, Fitting, Programs, Timing
from .pi import DMA_GPIOS, PI_5, pin_names, this_pi
from .rp1 import Rp1Output
from .spi_bus import Bus, open_bus
from .ws281x import Ws281xOutput


class Linux:
    has_pio = False

    def __init__(self, plain_pin: Callable[[Any], Any], fitting: Fitting, programs: Programs):
        self._plain_pin, self._fitting, self._programs = plain_pin, fitting, programs

    @property
    def exact_advice(self) -> str:
        if this_pi():
            return f"Move the wire to board.MOSI, or to one of {pin_names(DMA_GPIOS)}"
        return "We cannot vouch for this computer's SPI, but SPIOutput on MOSI may fit"

    def pin_output(self, pin: Any) -> BlinkaPinOutput:
        return BlinkaPinOutput(pin, self._plain_pin(pin))

    def pin_timing(self, chip: Chip) -> Timing:
        pi = this_pi()
        pulses = pi.pin_pulses if pi else None
        doubt = "" if pulses else "we have no figures for neopixel_write on this computer"
        return self._fitting.Timing(chip, pulses, doubt)

    def own_output(self, pin: Any) -> Ws281xOutput | Rp1Output | None:
        """The output that a Pi clocks from its crystal, if the pin has one."""
        pi = this_pi()
        if not hasattr(pin, "id"):
            if not pi:
                import_neopixel_write()  # For its advice to a desktop.
            raise TypeError(f"pin must be like board.D18, or an output, not {pin!r}")
        if pi is PI_5:
            return Rp1Output(pin, self._fitting, self._programs)
        if pi and pin.id in DMA_GPIOS:
            return Ws281xOutput(pin.id, pi, self._fitting)
        return None

    def spi_bus(self, spi: Any) -> Bus:
        return open_bus(spi)

    def model_spi(self) -> None:
        """Blinka's buses are known only once they are open."""

    def adopt(self, output: Any, chip: Chip, n: int, order: str) -> Any:
        return output
