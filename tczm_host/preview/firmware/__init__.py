"""Stand-ins for the modules of a board and of a Pi.

Each file has modules(simulation), which lists its own. Those that must also change Python's own
modules have patches(simulation).
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest import mock

from tczm_linux.guard import SHARED

from ..simulation import Simulation
from . import (
    analog,
    board,
    clocks,
    digital,
    drive,
    keys,
    outside,
    pixel_helpers,
    pixels,
    rotary,
    system,
    threads,
    touch,
    ulab,
)
from .missing import MissingHardware

_PATCHING = (clocks, drive, outside, threads)
_DEVICES = (analog, board, digital, keys, pixel_helpers, pixels, rotary, system, touch, ulab)


@contextmanager
def pretend_firmware(simulation: Simulation) -> Iterator[None]:
    """While this lasts, imports find an RP2040's modules, and waits are on the virtual clock."""
    modules = {m.__name__: m for device in _DEVICES + _PATCHING for m in device.modules(simulation)}
    with ExitStack() as stack:
        stack.enter_context(mock.patch.dict(sys.modules, modules))
        stack.enter_context(
            mock.patch.object(sys, "meta_path", [MissingHardware(), *sys.meta_path])
        )
        for device in _PATCHING:
            for patch in device.patches(simulation):
                stack.enter_context(patch)
        SHARED.reset()  # Its lock was made before the patches.
        yield
