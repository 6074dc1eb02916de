"""Which CircuitPython port this is, and what its plain pins send, from the source of 10.2.1."""

import os
import sys

from .. import _platform
from .timing import Timing

if False:  # For the type checker only.
    from ..chips import Chip

#: T0H, T1H and the bit of ``neopixel_write``, in ns.
PIN_PULSES = {
    "RP2": (312, 703, 1250),
    "ESP32": (325, 725, 1312),
    "nRF52": (312, 750, 1250),
    "STM32": (300, 768, 1250),
    "SAMD51": (300, 688, 1250),
    "SAMD21": (248, 772, 1250),
    "BROADCOM": (416, 833, 1250),
}


def this_port() -> str:
    if _platform.backend:
        return _platform.backend.port
    chip = os.uname().sysname.upper().replace("-", "") if hasattr(os, "uname") else ""
    if sys.platform == "Espressif":  # These have clocks of their own.
        chip = chip.replace("C61", "C2")  # Neither has neopixel_write.
        return chip[:7] if chip[5:7] in ("C2", "C6", "H2", "P4") else "ESP32"
    if chip.startswith("STM32"):
        return "STM32"
    return sys.platform.split()[-1].replace("SAME54", "SAMD51")


def pin_timing(port: str, chip: "Chip") -> Timing:
    for family, pulses in PIN_PULSES.items():
        if port.startswith(family) and port[5:] not in ("C2", "H2"):
            return Timing(chip, pulses)
    return Timing(chip, None, f"we have no figures for neopixel_write on {port}")


def timing_of(pin: object, chip: "Chip") -> Timing:
    """:param pin: An output, or else a plain pin."""
    if hasattr(pin, "send"):
        return getattr(pin, "timing", None) or Timing(chip)  # An output need not have it.
    port = this_port()
    return _platform.backend.pin_timing(chip) if port == "Linux" else pin_timing(port, chip)  # type: ignore[union-attr]
