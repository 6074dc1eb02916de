"""What each CircuitPython port does with a pin and with SPI, from the source of 10.2.1."""

import gc
import os
import sys

from .timing import Timing

if False:  # For the type checker only.
    from ..chips import Chip

_RP2350_RAM = 520 * 1024


class Port:
    """
    :param pin_pulses: T0H, T1H and the bit of ``neopixel_write``, in ns.
    :param pin_wait_ms: How long it waits after the frame before, at least and at most.
    :param spi_mhz: The fastest SPI clock, which is divided by a whole number.
    :param gapless: Whether a bit may straddle two SPI bytes.
    :param spi_longest: The longest SPI write that has no pause.
    """

    def __init__(
        self,
        name: str,
        pin_pulses: "tuple[int, int, int] | None" = None,
        pin_wait_ms: "tuple[int, int]" = (3, 4),
        *,
        spi_mhz: float = 0,
        gapless: bool = False,
        spi_longest: int = 65535,
    ) -> None:
        self.name = name
        self.pin_pulses = pin_pulses
        self.pin_wait_ms = pin_wait_ms
        self.spi_mhz = spi_mhz
        self.gapless = gapless
        self.spi_longest = spi_longest

    def pin_timing(self, chip: "Chip") -> Timing:
        doubt = "" if self.pin_pulses else f"we have no figures for neopixel_write on {self.name}"
        return Timing(chip, self.pin_pulses, doubt)

    def spi_hz(self, baudrate: int) -> float:
        fastest = self.spi_mhz * 1e6
        if self.name.startswith("ESP32"):  # It takes the nearest clock, not the next slower.
            return fastest / max(round(fastest / baudrate), 1)
        divider = -(-fastest // baudrate)
        while self is NRF52 and int(divider) & int(divider - 1):  # It has only powers of two.
            divider += 1
        return fastest / divider


RP2040 = Port("RP2040", (312, 703, 1250), (1, 2), spi_mhz=62.5, gapless=True)
RP2350 = Port("RP2350", RP2040.pin_pulses, (1, 2), spi_mhz=75, gapless=True)
ESP32 = Port("ESP32", (325, 725, 1312), (1, 2), spi_mhz=80, gapless=True, spi_longest=4092)
ESP32_C6 = Port("ESP32-C6", ESP32.pin_pulses, (1, 2), spi_mhz=40, gapless=True, spi_longest=4092)
NRF52 = Port("nRF52", (312, 750, 1250), spi_mhz=32, spi_longest=8192)
STM32 = Port("STM32", (300, 768, 1250))
SAMD51 = Port("SAMD51", (300, 688, 1250), spi_mhz=24)
SAMD21 = Port("SAMD21", (248, 772, 1250), spi_mhz=24)
BROADCOM = Port("Broadcom", (416, 833, 1250))

_BY_PLATFORM = {
    "RP2040": RP2040,
    "RP2350": RP2350,
    "nRF52840": NRF52,
    "nRF52833": NRF52,
    "MicroChip SAMD51": SAMD51,
    "MicroChip SAME54": SAMD51,
    "Atmel SAMD21": SAMD21,
    "BROADCOM": BROADCOM,
}


def this_port() -> Port:
    if sys.platform in _BY_PLATFORM:
        return _BY_PLATFORM[sys.platform]
    chip = os.uname().sysname.upper() if hasattr(os, "uname") else ""
    if sys.platform != "Espressif":
        return STM32 if chip.startswith("STM32") else Port(sys.platform)
    if "H2" in chip:  # Its clocks are not the others'.
        return Port("ESP32-H2", gapless=True, spi_longest=ESP32.spi_longest)
    return ESP32_C6 if "C6" in chip else ESP32


def heap_is_in_psram() -> bool:
    """Only for an RP2350."""
    return hasattr(gc, "mem_free") and gc.mem_free() + gc.mem_alloc() > _RP2350_RAM  # type: ignore[attr-defined]
