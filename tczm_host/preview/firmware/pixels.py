"""What other pixel libraries send through, and what the driver's outputs open."""

import re
from contextvars import ContextVar
from types import ModuleType
from typing import Any

import tczm_linux
from circuitpython_tczm_pixels._ports.which import this_port
from tczm_linux.blinka_pin import NATIVE_BIT_NS

from ..simulation import Simulation
from .missing import NotSimulated, refuse
from .parts import Device, Pin, module


def _are_sequential(pins: list[Pin]) -> bool:
    """Only an RP2040's own names tell. D5 may be any GPIO, and a Pi needs no order at all."""
    if len(set(pins)) < len(pins):
        return False
    numbers = [int(found[1]) for pin in pins if (found := re.fullmatch(r"GP(\d+)", pin.name))]
    return len(numbers) < len(pins) or numbers == list(range(numbers[0], numbers[0] + len(pins)))


def modules(simulation: Simulation) -> list[ModuleType]:
    # Bytes alone do not say what order they are in. Each thread shows its own strip.
    showing: ContextVar[Any] = ContextVar("showing", default=None)

    class PixelBuf(tczm_linux.PixelBuf):
        def __init__(self, size: int, *, byteorder: str = "BGR", **options: Any) -> None:
            if "P" in byteorder or options.pop("header", None) or options.pop("trailer", None):
                raise NotSimulated("a clocked LED", type(self).__name__)
            super().__init__(size, byteorder=byteorder, **options)

        def show(self) -> None:
            before = showing.set(self)
            try:
                super().show()
            finally:
                showing.reset(before)

    def send(name: str, frame: bytes, seconds: float) -> None:
        order = showing.get().byteorder if showing.get() else simulation.chip.order
        simulation.send(name, simulation.chip, order, [frame], seconds, blocks=True)

    def neopixel_write(pin: Any, frame: bytearray) -> None:
        send(pin.name, bytes(frame), len(frame) * 8e-9 * NATIVE_BIT_NS)

    class SPI(Device):
        def __init__(self, clock: Any = None, MOSI: Any = None, MISO: Any = None) -> None:
            self.name = MOSI.name if MOSI else "MOSI"
            self.configure()

        def configure(self, *, baudrate: int = 100_000, **mode: int) -> None:
            self.frequency = int(this_port().bus(None).spi_clock(None, baudrate)[1])

        def try_lock(self) -> bool:
            return True

        def unlock(self) -> None:
            """Nothing else is on this bus."""

        def write(self, data: bytes, **limits: int) -> None:
            if showing.get():  # neopixel_spi
                frame = bytes(showing.get()._post_brightness_buffer)
                send(self.name, frame, len(data) * 8 / self.frequency)

        readinto = write_readinto = refuse("an SPI device", "busio.SPI")

    class StateMachine(Device):
        """The driver opens one, and its frames then go to the back end."""

        def __init__(self, program: Any, **settings: Any) -> None:
            """There is no hardware to claim."""

        background_write = write = readinto = run = refuse("a PIO program", "rp2pio")

    return [
        module("adafruit_pixelbuf", PixelBuf=PixelBuf),
        module("bitops", bit_transpose=refuse("a PIO program", "bitops")),
        module(
            "busio", SPI=SPI, I2C=refuse("I2C", "busio.I2C"), UART=refuse("a UART", "busio.UART")
        ),
        module("neopixel_write", neopixel_write=neopixel_write),
        module("rp2pio", StateMachine=StateMachine, pins_are_sequential=_are_sequential),
    ]
