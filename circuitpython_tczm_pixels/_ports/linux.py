"""A Raspberry Pi, or any other computer that Blinka serves. ``tczm_linux`` has the answers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tczm_linux.blinka_pin import BlinkaPin, import_neopixel_write
from tczm_linux.pi import DMA_GPIOS, PI_5, Pi, pin_names, this_pi
from tczm_linux.rp1 import Pi5Pin, Rp1Output
from tczm_linux.spi_bus import PI_LONGEST, even_divider_hz, open_bus
from tczm_linux.ws281x import Ws281xOutput, Ws281xPin

from . import other

if TYPE_CHECKING:
    from busio import SPI
    from microcontroller import Pin

    from .._types import Bus, ClockedWire, OpenOutput
    from ..chips import Chip


class Port:
    """:param pi: The model to answer for. By default Blinka is asked."""

    has_pio = False

    def __init__(self, pi: Pi | None = None) -> None:
        self._pi = pi

    @property
    def pi(self) -> Pi | None:
        return self._pi or this_pi()

    @property
    def pin_pulses(self) -> tuple[int, int, int] | None:
        return self.pi.pin_pulses if self.pi else None

    @property
    def exact_pins(self) -> str:
        return pin_names(DMA_GPIOS) + " and board.MOSI" if self.pi else ""

    def bus(self, spi: "SPI | None") -> "Bus":
        if spi:
            return open_bus(spi)
        return _BestBus(self.pi) if self.pi else other.Port("")

    def open_pin(self, pin: "Pin", chip: "Chip", n: int, order: str) -> "OpenOutput":
        output = (Pi5Pin if self.pi is PI_5 else Ws281xPin if self.pi else BlinkaPin)(pin)
        output.open(chip, n, order)
        return output

    def clocked_wire(self, pins: "Pin | Sequence[Pin]", invert: bool) -> "ClockedWire | None":
        pi, several = self.pi, list(pins) if isinstance(pins, (list, tuple)) else None
        if pi is PI_5:
            return Rp1Output([pins] if several is None else several, invert)
        if pi and (several is not None or getattr(pins, "id", None) in DMA_GPIOS):
            return Ws281xOutput([pins] if several is None else several, pi, invert)
        if several is not None:
            raise RuntimeError(
                "A list of pins needs a Raspberry Pi, an RP2040 or an RP2350. Here, give Pixels"
                " one pin, or watch the program with 'tczm-pixels run code.py'"
            )
        if not (pi or hasattr(pins, "id")):
            import_neopixel_write()  # For its advice to a desktop.
        return None


class _BestBus:
    """SPI0, with the core clock fixed at its usual rate."""

    def __init__(self, pi: Pi) -> None:
        self.spi_hz = pi.core_mhz * 500_000
        self.gapless = pi is not PI_5
        self.longest = PI_LONGEST if self.gapless else 1 << 30
        self.doubt = "" if self.gapless else other.Port.doubt

    def spi_clock(self, spi: "SPI | None", baudrate: int) -> tuple[int, float]:
        return baudrate, even_divider_hz(2 * self.spi_hz, baudrate)
