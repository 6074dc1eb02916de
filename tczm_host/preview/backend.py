"""The board that `run` stands in for: a port's own facts, with wires that lead to the screen."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest import mock

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels._ports.which import port_named
from circuitpython_tczm_pixels.outputs.pin import PinOutput
from circuitpython_tczm_pixels.outputs.pio import PIOOutput
from circuitpython_tczm_pixels.outputs.spi import SPIOutput

from ..boards import using
from .simulation import Simulation


def _to_the_screen(simulation: Simulation, kind: Any) -> Any:
    """One of the driver's outputs still opens as it does on a board. Only its frames are taken."""
    open_on_board = kind.open
    wires: dict[Any, tuple[str, Chip, str, float]] = {}

    def open(output: Any, chip: Chip, n: int, order: str) -> None:
        open_on_board(output, chip, n, order)
        seconds = n * len(order) * 8e-9 * (output.timing.bit or 0)
        if kind is PIOOutput:
            name = "+".join(pin.name for pin in output.pins)
            seconds = (output.frame_us - chip.reset_us) / 1e6
        elif kind is SPIOutput:
            name = output.spi.name
            seconds += chip.reset_us / 1e6  # A transfer starts with one too.
        else:
            name = output.pin.name
        wires[output] = name, chip, order, seconds

    def send_cycle(output: Any, frames: Iterable[bytearray]) -> None:
        name, chip, order, seconds = wires[output]
        copies = [bytes(frame) for frame in frames]
        simulation.send(name, chip, order, copies, seconds, blocks=kind is not PIOOutput)

    return mock.patch.multiple(
        kind,
        create=True,
        open=open,
        send=lambda output, frame: send_cycle(output, [frame]),
        send_cycle=send_cycle,
        wait=lambda output: simulation.wait_for_wire(wires[output][0]),
    )


@contextmanager
def simulated_board(simulation: Simulation, name: str = "RP2040") -> Iterator[None]:
    pin, pio, spi = (_to_the_screen(simulation, kind) for kind in (PinOutput, PIOOutput, SPIOutput))
    with using(port_named(name)), pin, pio, spi:
        yield
