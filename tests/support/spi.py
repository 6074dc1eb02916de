"""An SPI bus, and the clocks that real ones give."""

import math

from support.datasheet import faults
from support.waves import decode, spi_edges

FRAME = bytes(range(256)) + b"\xff\x01"


def rounds_down(source):
    return lambda hz: source / (2 * math.ceil(source / hz / 2))


CLOCKS = {
    "RP2040": rounds_down(125e6),
    "RP2350": rounds_down(150e6),
    "Espressif": lambda hz: 80e6 / round(80e6 / hz),
    "Atmel SAMD21": lambda hz: 24e6 / (int(24e6 / hz - 0.5) + 1),
    "Espressif ESP32C6": lambda hz: 40e6 / round(40e6 / hz),
    "Espressif ESP32C2": lambda hz: 40e6 / round(40e6 / (26e6 / round(26e6 / hz))),
    "nRF52840": lambda hz: 32e6 / 2 ** math.ceil(math.log2(32e6 / hz)),
    "exact": lambda hz: hz,
}


class FakeSPI:
    def __init__(self, clock):
        self.clock, self.locked, self.writes = clock, False, []

    def try_lock(self):
        was_free, self.locked = not self.locked, True
        return was_free

    def unlock(self):
        self.locked = False

    def configure(self, *, baudrate=100_000, polarity=0, phase=0, bits=8):
        assert self.locked
        self.baudrate, self.phase = baudrate, phase
        self.frequency = int(self.clock(baudrate))

    def write(self, data):
        assert self.locked
        self.writes.append(bytes(data))

    def deinit(self):
        self.clock = None


def assert_good(data, hz, chip, sheet, frame=FRAME):
    edges = spi_edges(data, hz)
    assert not faults(edges, sheet)
    assert decode(edges, chip).wire == frame
    assert min(edges[0][0], len(data) * 8e9 / hz - edges[-1][0]) >= sheet.reset_us * 1000
