"""Made-up boards with no PIO, and a user who does what an error says."""

import re
import sys
import textwrap
from types import SimpleNamespace

from conftest import Pin

from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.spi import SPIOutput
from support.spi import FakeSPI


def plug_in(hardware, monkeypatch, names, clock, is_pair=lambda clock, mosi: True, spi_pins=None):
    """Gives `hardware` a board and a busio. Returns the list of the buses that get opened.

    :param names: The chip's pin for each name in board.
    :param is_pair: Whether two of the chip's pins can be a clock and MOSI.
    :param spi_pins: The clock and MOSI of board.SPI(), if there is one.
    """
    pins, buses = {}, []
    for name, chip_pin in names.items():
        pins.setdefault(chip_pin, Pin(name)).chip_pin = chip_pin

    def open_bus(clock_pin, MOSI):
        if clock_pin is MOSI or not is_pair(clock_pin.chip_pin, MOSI.chip_pin):
            raise ValueError("Invalid pins")
        buses.append(FakeSPI(clock))
        buses[-1].mosi = MOSI
        return buses[-1]

    board = hardware.board = SimpleNamespace(**{name: pins[at] for name, at in names.items()})
    if spi_pins:
        board.SPI = lambda: open_bus(
            *[pins.get(at, SimpleNamespace(chip_pin=at)) for at in spi_pins]
        )
    hardware.modules["microcontroller"].pin = SimpleNamespace(**pins)
    monkeypatch.setitem(sys.modules, "board", board)
    monkeypatch.setitem(sys.modules, "busio", SimpleNamespace(SPI=open_bus))
    return buses


def follow_advice(board, pin, n, chip):
    """Returns how it went, the pin that the wire ends on, and the strip."""
    try:
        return "works", pin, Pixels(pin, n, chip=chip, exact=True)
    except ValueError as error:
        advice = str(error)
    if lines := re.findall("^    .*\n", advice, re.M):
        names = {"board": board, "Pixels": Pixels}
        exec(textwrap.dedent("".join(lines)), names)
        return "advised", board.MOSI if "MOSI, and use" in advice else pin, names["pixels"]
    if "Move the wire to board.MOSI" in advice:
        return "advised", board.MOSI, Pixels(board.MOSI, n, chip=chip, exact=True)
    if "SPIOutput(..., gapless=True) fits" in advice:
        clock = next(
            getattr(board, name) for name in ("SCK", "SCLK", "CLK") if hasattr(board, name)
        )
        bus = sys.modules["busio"].SPI(clock, pin)
        return "advised", pin, Pixels(SPIOutput(bus, gapless=True), n, chip=chip, exact=True)
    assert re.search("Nothing is known|No timing of this|not known|never ends|not exact", advice), (
        advice
    )
    return "nothing", pin, None
