"""Stand-ins for the CircuitPython modules that a pixel program imports."""

import asyncio
import selectors
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType, SimpleNamespace
from typing import Any
from unittest import mock

from ..blinka import NATIVE_BIT_NS
from ..pixelbuf import PixelBuf
from ..spidev import even_divider_hz
from .simulation import Simulation

_CPU_HZ = 125_000_000


class Pin:
    def __init__(self, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return f"board.{self.name}"


class _Device:
    def deinit(self) -> None:
        """There is no hardware to free."""

    def __enter__(self) -> "_Device":
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()


class DigitalInOut(_Device):
    """An input reads as its pull: no button is ever pressed."""

    def __init__(self, pin: Pin) -> None:
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be like board.D5, not {pin!r}")
        self.name = pin.name
        self.switch_to_input()

    def switch_to_input(self, pull: str | None = None) -> None:
        self.direction, self.pull, self._driven = "INPUT", pull, False

    def switch_to_output(self, value: bool = False, drive_mode: str | None = None) -> None:
        self.direction, self._driven = "OUTPUT", value

    @property
    def value(self) -> bool:
        return self._driven if self.direction == "OUTPUT" else self.pull == "UP"

    @value.setter
    def value(self, level: bool) -> None:
        self._driven = level


def _module(name: str, **members: Any) -> ModuleType:
    module = ModuleType(name)
    vars(module).update(members)
    return module


def _names(*names: str) -> SimpleNamespace:
    return SimpleNamespace(**{name: name for name in names})


def _hardware(simulation: Simulation) -> list[ModuleType]:
    def frame() -> bytes:
        sender = simulation.sender
        return bytes(getattr(sender, "_sent", sender._wire))

    class SPI(_Device):
        def __init__(self, clock: Any = None, MOSI: Any = None, MISO: Any = None) -> None:
            self._name = MOSI.name if MOSI else "MOSI"
            self.configure()

        def try_lock(self) -> bool:
            return True

        def unlock(self) -> None:
            """Nothing else is on the bus."""

        def configure(self, *, baudrate: int = 100_000, **mode: int) -> None:
            self.frequency = even_divider_hz(_CPU_HZ, baudrate)

        def write(self, data: bytes, **limits: int) -> None:
            if simulation.sender is not None:
                simulation.send(self._name, frame(), len(data) * 8 / self.frequency, has_reset=True)

    class StateMachine(_Device):
        writing, txstall = False, True

        def __init__(self, program: Any, *, first_sideset_pin: Pin, **settings: Any) -> None:
            self._name = first_sideset_pin.name

        def background_write(self, words: Any, swap: bool) -> None:
            data, timing = frame(), simulation.sender._output._timing
            seconds = len(data) * 8e-9 * timing.tick * timing.ticks
            simulation.send(self._name, data, seconds, blocks=False)

        def clear_txstall(self) -> None:
            """The machine is always stalled."""

    def neopixel_write(pin: DigitalInOut, data: bytearray) -> None:
        simulation.send(pin.name, bytes(data), len(data) * 8e-9 * NATIVE_BIT_NS)

    @cache
    def any_pin(name: str) -> Pin:
        if name.startswith("_"):
            raise AttributeError(name)
        return Pin(name)

    numbered = [f"{prefix}{number}" for prefix in ("A", "D", "GP", "IO") for number in range(54)]
    return [
        _module(
            "board",
            __getattr__=any_pin,
            __all__=["NEOPIXEL", "LED", "MOSI", "SCK", "SPI", *numbered],
            SPI=cache(SPI),
            board_id="tczm_pixels_run",
        ),
        _module("busio", SPI=SPI),
        _module(
            "digitalio",
            DigitalInOut=DigitalInOut,
            Direction=_names("INPUT", "OUTPUT"),
            DriveMode=_names("PUSH_PULL", "OPEN_DRAIN"),
            Pull=_names("UP", "DOWN"),
        ),
        _module(
            "microcontroller",
            Pin=Pin,
            pin=_module("pin", __getattr__=any_pin),
            cpu=SimpleNamespace(frequency=_CPU_HZ),
            delay_us=lambda delay: simulation.sleep(delay / 1e6),
            reset=sys.exit,
        ),
        _module("neopixel_write", neopixel_write=neopixel_write),
        _module("rp2pio", StateMachine=StateMachine),
    ]


def _clocks(simulation: Simulation) -> list[ModuleType]:
    look, epoch = simulation.look_at_clock, time.time()
    virtual = {
        "sleep": simulation.sleep,
        "monotonic": look,
        "monotonic_ns": lambda: int(look() * 1e9),
        "time": lambda: int(epoch + look()),
    }
    return [
        _module("time", **vars(time) | virtual),
        _module(
            "supervisor", ticks_ms=lambda: int(look() * 1000) % 2**29, runtime=SimpleNamespace()
        ),
    ]


def _event_loop(simulation: Simulation) -> asyncio.AbstractEventLoop:
    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> list[Any]:
            simulation.sleep(1 if timeout is None else timeout)
            return []

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return simulation.look_at_clock()

    return Loop(Selector())


@contextmanager
def pretend_board(simulation: Simulation) -> Iterator[None]:
    """While this lasts, imports find an RP2040 that has every pin name."""
    real_show = PixelBuf.show

    def show(pixels: PixelBuf) -> None:
        simulation.sender = pixels
        try:
            real_show(pixels)
        finally:
            simulation.sender = None

    modules: dict[str, Any] = {m.__name__: m for m in _hardware(simulation) + _clocks(simulation)}
    modules["adafruit_pixelbuf"] = _module("adafruit_pixelbuf", PixelBuf=PixelBuf)
    modules["tczm_host.blinka"] = None  # Pixels then takes a board's path.
    with (
        mock.patch.dict(sys.modules, modules),
        mock.patch.object(PixelBuf, "show", show),
        mock.patch("circuitpython_tczm_pixels.outputs.spi.sys", SimpleNamespace(platform="RP2040")),
        mock.patch("asyncio.events.new_event_loop", lambda: _event_loop(simulation)),
    ):
        yield
