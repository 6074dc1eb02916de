"""atexit, gc, storage and supervisor."""

import gc
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

from ..simulation import Simulation
from .missing import refuse
from .parts import module

_FREE_BYTES, _USED_BYTES = 150_000, 10_000  # About a Pico's. They never change here.


def modules(simulation: Simulation) -> list[ModuleType]:
    drive = SimpleNamespace(label="CIRCUITPY", readonly=True)

    def remount(mount_path: str, readonly: bool = False, **options: bool) -> None:
        drive.readonly = readonly

    def register(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        simulation.at_exit.append(partial(function, *arguments, **keywords))
        return function

    def unregister(function: Callable[..., Any]) -> None:
        calls: list[Any] = simulation.at_exit
        calls[:] = [call for call in calls if call.func != function]

    memory = {"mem_free": lambda: _FREE_BYTES, "mem_alloc": lambda: _USED_BYTES}
    # CPython's own collection takes real time, which a program's loop would spend on every frame.
    memory["collect"] = lambda: 0
    return [
        module("atexit", register=register, unregister=unregister),
        module("gc", **vars(gc) | memory),
        module(
            "storage",
            remount=remount,
            getmount=lambda mount_path: drive,
            disable_usb_drive=lambda: None,
            enable_usb_drive=lambda: None,
            mount=refuse("an SD card", "storage.mount"),
            VfsFat=refuse("an SD card", "storage.VfsFat"),
        ),
        module(
            "supervisor",
            ticks_ms=lambda: int(simulation.look_at_clock() * 1000) % 2**29,
            reload=sys.exit,
            runtime=SimpleNamespace(
                autoreload=True,
                serial_bytes_available=0,
                serial_connected=True,
                usb_connected=True,
            ),
        ),
    ]
