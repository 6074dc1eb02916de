"""board and microcontroller: a board with any pin that the program names."""

import dis
import re
import sys
from functools import cache
from types import ModuleType, SimpleNamespace

from ...boards import RP2040_HZ
from ..simulation import Simulation
from .missing import MissingAttribute
from .parts import Pin, module

_USUAL = ["NEOPIXEL", "LED", "MOSI", "MISO", "SCK", "SDA", "SCL", "TX", "RX"] + [
    f"{prefix}{number}" for prefix in ("A", "D", "GP", "IO") for number in range(54)
]
_NOT_PINS = {"DISPLAY": "a display", "I2C": "I2C", "STEMMA_I2C": "I2C", "UART": "a UART"}


def _is_written_out() -> bool:
    """Whether the caller's caller says board.NAME, and is not asking with hasattr()."""
    frame = sys._getframe(2)
    operation = dis.opname[frame.f_code.co_code[frame.f_lasti]]
    return operation in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")


def modules(simulation: Simulation) -> list[ModuleType]:
    pins = {name: Pin(name) for name in _USUAL}

    def board_pin(name: str) -> Pin:
        if name in _NOT_PINS:
            raise MissingAttribute(_NOT_PINS[name], f"board.{name}")
        if name not in pins and (name.startswith("_") or not _is_written_out()):
            raise AttributeError(f"module 'board' has no attribute {name!r}")
        return pins.setdefault(name, Pin(name))

    def chip_pin(name: str) -> Pin:
        if name.startswith("_"):
            raise AttributeError(name)
        name = re.sub("^GPIO", "GP", name)
        return pins.setdefault(name, Pin(name))

    return [
        module(
            "board",
            __getattr__=board_pin,
            __all__=[*_USUAL, "SPI"],
            SPI=cache(lambda: sys.modules["busio"].SPI(pins["SCK"], pins["MOSI"])),
            board_id="tczm_pixels_run",
        ),
        module(
            "microcontroller",
            Pin=Pin,
            pin=module("pin", __getattr__=chip_pin),
            cpu=SimpleNamespace(frequency=RP2040_HZ, temperature=25.0, uid=bytearray(8)),
            nvm=bytearray(b"\xff" * 4096),  # As erased flash reads.
            delay_us=lambda delay: simulation.sleep(delay / 1e6),
            reset=sys.exit,
        ),
    ]
