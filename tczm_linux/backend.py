"""The driver's back end on Linux, and on any other computer that Blinka serves."""

from typing import Any

from .blinka_pin import BlinkaPinOutput, import_neopixel_write
from .handed import Chip, Driver
from .life import Life, own
from .pi import DMA_GPIOS, PI_5, pin_names, this_pi
from .rp1 import Rp1Output
from .spi_bus import Bus, open_bus
from .ws281x import Ws281xOutput


class Linux:
    port = "Linux"

    def __init__(self, driver: Driver) -> None:
        self._driver = driver

    @property
    def exact_advice(self) -> str:
        if this_pi():
            return f"Move the wire to board.MOSI, or to one of {pin_names(DMA_GPIOS)}."
        return "We cannot vouch for this computer's SPI, but SPIOutput on MOSI may fit."

    def pin_output(self, pin: Any) -> BlinkaPinOutput:
        return BlinkaPinOutput(pin, self._driver.PinOutput(pin))

    def pin_timing(self, chip: Chip) -> Any:
        pi = this_pi()
        pulses = pi.pin_pulses if pi else None
        doubt = "" if pulses else "we have no figures for neopixel_write on this computer"
        return self._driver.Timing(chip, pulses, doubt)

    def own_output(self, pin: Any) -> Ws281xOutput | Rp1Output | None:
        """The output that a Pi clocks from its crystal, if the pin or pins have one."""
        pi, is_several = this_pi(), isinstance(pin, (list, tuple))
        pins = list(pin) if is_several else [pin]
        if is_several and not pi:
            raise RuntimeError(
                "A list of pins needs a Raspberry Pi, an RP2040 or an RP2350. Here, give Pixels"
                " one pin, or watch the program with 'tczm-pixels run code.py'"
            )
        if not (pins and all(hasattr(each, "id") for each in pins)):
            if not pi:
                import_neopixel_write()  # For its advice to a desktop.
            raise TypeError(f"pin must be like board.D18, or an output, not {pin!r}")
        if pi is PI_5:
            return Rp1Output(pins, self._driver)
        if pi and (is_several or pin.id in DMA_GPIOS):
            return Ws281xOutput(pins, pi, self._driver)
        return None

    def spi_bus(self, spi: Any) -> Bus:
        return open_bus(spi)

    def adopt(self, strip: Any, output: Any) -> Life:
        return own(strip, output)
