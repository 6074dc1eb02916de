"""Stand-ins for CircuitPython's modules. Each file has modules(simulation), which lists its own."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

from ..simulation import Simulation
from . import analog, board, clocks, digital, keys, pixels, rotary, system, touch, ulab
from .missing import MissingHardware

_DEVICES = (analog, board, clocks, digital, keys, pixels, rotary, system, touch, ulab)


@contextmanager
def pretend_firmware(simulation: Simulation) -> Iterator[None]:
    """While this lasts, imports find an RP2040's modules."""
    modules = {m.__name__: m for device in _DEVICES for m in device.modules(simulation)}
    with (
        mock.patch.dict(sys.modules, modules),
        mock.patch.object(sys, "meta_path", [MissingHardware(), *sys.meta_path]),
        mock.patch("asyncio.events.new_event_loop", lambda: clocks.event_loop(simulation)),
    ):
        yield
