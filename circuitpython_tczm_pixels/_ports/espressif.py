"""The ESP32s."""

import sys

if False:  # For the type checker only.
    from busio import SPI

_PULSES = (325, 725, 1312)
# For each chip: SPI's source in MHz before CircuitPython 10.3, where 0 is not known, and from then
# on; what neopixel_write sends; and the GPIOs that are strapping pins, or only inputs, or belong
# to the flash, USB, the console or a crystal.
_CHIPS: "tuple[tuple[str, int, int, tuple[int, int, int] | None, str], ...]" = (
    ("S2", 80, 80, _PULSES, "0 15 16 19 20 26-32 43-46"),
    ("S3", 80, 80, _PULSES, "0 3 15 16 19 20 26-37 43-46"),
    ("C2", 40, 40, None, "8 9 11-20"),
    ("C3", 80, 80, _PULSES, "0-2 8 9 11-21"),
    ("C5", 40, 80, _PULSES, "2 7 11-28"),
    ("C61", 40, 80, None, "3 4 7-21"),
    ("C6", 40, 80, _PULSES, "0 1 4 5 8 9 12 13 15-17 24-30"),
    ("H2", 0, 48, (312, 688, 1250), "2 3 6-9 13-27"),
    ("P4", 0, 80, _PULSES, "24-27 34-38"),
    ("", 80, 80, _PULSES, "0-3 5-12 15-17 32-39"),
)


class Port:
    has_pio = False
    gapless = True  # Within one DMA transaction.
    doubt = ""
    longest = 4092
    crossed_boards = ("espressif_esp32_lyrat", "lolin_c3_mini", "m5stack_atom_lite")

    def __init__(self, name: str) -> None:
        row = next(row for row in _CHIPS if "ESP32" + row[0] in name.replace("-", ""))
        chip, old_mhz, new_mhz, self._pulses, self._reserved = row
        version = sys.implementation.version
        is_new = sys.implementation.name == "circuitpython" and (version[0], version[1]) >= (10, 3)
        self.spi_hz = (new_mhz if is_new else old_mhz) * 1_000_000
        # Before 10.3 a C2 rounds a request to 26 MHz over a whole number, and that to its own.
        self._nominal_hz = 26_000_000 if chip == "C2" and not is_new else self.spi_hz
        if not self.spi_hz:
            self.clock_is_unknown = True
            self.doubt = f"an ESP32-{chip} reports a clock that is not its SPI's"

    @property
    def never_spare(self) -> "list[str]":
        spans = [[int(end) for end in span.split("-")] for span in self._reserved.split()]
        return [f"GPIO{number}" for span in spans for number in range(span[0], span[-1] + 1)]

    def _is_slowed(self) -> bool:
        """Under 80 MHz, the CPU takes SPI and ``neopixel_write`` down with it."""
        from microcontroller import cpu

        return cpu.frequency < 80_000_000

    @property
    def pin_pulses(self) -> "tuple[int, int, int] | None":
        try:
            import neopixel_write  # noqa: F401  # A few boards are built without it.
        except ImportError:
            return None
        return None if self._is_slowed() else self._pulses

    def bus(self, spi: "SPI | None") -> "Port":
        return self

    def spi_clock(self, spi: "SPI | None", baudrate: int) -> "tuple[int, float]":
        if spi and self._is_slowed():
            raise ValueError(
                "An ESP32's SPI slows down with its CPU. Set cpu.frequency to 80 MHz or more"
            )
        if spi and not self.spi_hz:
            spi.configure(baudrate=baudrate)
            return baudrate, spi.frequency
        # configure() sets the device up afresh unless it is asked for this very rate.
        asked = self._nominal_hz // -(-self._nominal_hz // baudrate)
        return asked, self.spi_hz / round(self.spi_hz / asked)
