"""Stand-ins for the modules of a board and of a Pi.

Each file has modules(simulation), which lists its own. Those that must also change Python's own
modules have patches(simulation).
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest import mock

from tczm_linux.turns import renew_locks

from ..simulation import Simulation
from . import (
    board,
    clocks,
    controls,
    drive,
    keys,
    outside,
    pixel_helpers,
    pixels,
    system,
    threads,
    ulab,
    wires,
)
from .missing import MissingHardware

#: Enough for the driver's outputs to open and send.
WIRES = (board, controls, system, wires, pixels)
_ALL = (*WIRES, keys, pixel_helpers, ulab, clocks, drive, outside, threads)


@contextmanager
def pretend_firmware(simulation: Simulation, devices: tuple[Any, ...] = _ALL) -> Iterator[None]:
    """While this lasts, imports find the board's modules, and waits are on the virtual clock."""
    modules = {m.__name__: m for device in devices for m in device.modules(simulation)}
    with ExitStack() as stack:
        stack.enter_context(mock.patch.dict(sys.modules, modules))
        stack.enter_context(
            mock.patch.object(sys, "meta_path", [MissingHardware(), *sys.meta_path])
        )
        for device in devices:
            for patch in device.patches(simulation) if hasattr(device, "patches") else ():
                stack.enter_context(patch)
        renew_locks()  # Some were made before the patches.
        yield
