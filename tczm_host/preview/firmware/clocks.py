"""time and asyncio, on the virtual clock."""

import asyncio
import selectors
import time
from types import ModuleType
from typing import Any

from ..simulation import Simulation
from .parts import module


def modules(simulation: Simulation) -> list[ModuleType]:
    look, epoch = simulation.look_at_clock, time.time()
    virtual = {
        "sleep": simulation.sleep,
        "monotonic": look,
        "monotonic_ns": lambda: int(look() * 1e9),
        "time": lambda: int(epoch + look()),
    }
    return [module("time", **vars(time) | virtual)]


def event_loop(simulation: Simulation) -> asyncio.AbstractEventLoop:
    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> list[Any]:
            simulation.sleep(1 if timeout is None else timeout)
            return []

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return simulation.look_at_clock()

    return Loop(Selector())
