"""What each board and output would send to a part, worked out by the driver's own outputs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels.outputs import fit, ports
from circuitpython_tczm_pixels.outputs.backend import set_backend
from circuitpython_tczm_pixels.outputs.board import Board, ModelSPI
from circuitpython_tczm_pixels.outputs.spi import SPIOutput, transfer_sizes
from circuitpython_tczm_pixels.outputs.timing import Timing
from tczm_linux import rp1, ws281x
from tczm_linux.blinka_pin import NATIVE_BIT_NS
from tczm_linux.pi import PI_4, PI_5, PI_ZERO_3, PIS, Pi
from tczm_linux.spi_bus import PiBus

RP2040_HZ = 125_000_000
_SPI_PORTS = (ports.RP2040, ports.RP2350, ports.ESP32, ports.ESP32_C6, ports.SAMD51, ports.NRF52)
_PIN_PORTS = (ports.RP2040, ports.ESP32, ports.NRF52, ports.STM32, ports.SAMD51, ports.SAMD21)
_CRYSTAL_PIS = {"Pi 0 to 3": PI_ZERO_3, "Pi 4": PI_4}


@contextmanager
def using(backend: Any) -> Iterator[None]:
    """Strips and outputs that are made meanwhile ask this back end about the hardware."""
    previous = set_backend(backend)
    try:
        yield
    finally:
        set_backend(previous)


class _SteadyPi(Board):
    """A Pi whose core clock has been fixed at its usual rate."""

    def __init__(self, pi: Pi) -> None:
        self._pi = pi

    def spi_bus(self, spi: Any) -> PiBus:
        return PiBus(spi, None, self._pi, (self._pi.core_mhz, self._pi.core_mhz), is_spi0=True)


@dataclass(frozen=True)
class Route:
    output: str
    board: str
    timing: Timing
    fps: float | None  # None if the frame is more than one transfer.
    buffer_bytes: int = 0

    @property
    def verdict(self) -> str:
        if self.timing.in_window is None:
            return "not known"
        return ("no", "lows too long", "yes")[self.timing.grade or 0]


def frames_a_second(n: int, bit_ns: float, pause_us: float) -> float:
    return 1e9 / (n * 24 * bit_ns + pause_us * 1000)


def _spi_route(chip: Chip, n: int, name: str, backend: Board, spi: ModelSPI) -> Route:
    output = SPIOutput(spi, strict=False)
    with using(backend):
        try:
            output.fit_to(chip, 3 * n)
            fps = frames_a_second(n, output.fit.tick * output.fit.ticks, 2 * chip.reset_us)
        except ValueError:  # The frame is more than one transfer.
            fps = None
    timing = output.timing if fps else output.fit.timing()  # That of a frame that does fit.
    return Route("SPIOutput", name, timing, fps, transfer_sizes(output.fit, 3 * n)[1])


def routes(chip: Chip, n: int) -> list[Route]:
    def fitted(output: str, board: str, best: Any) -> Route:
        fps = frames_a_second(n, best.tick * best.ticks, chip.reset_us)
        return Route(output, board, best.timing(), fps)

    def plain(board: str, timing: Timing, pause_us: float) -> Route:
        return Route("a pin", board, timing, frames_a_second(n, timing.bit or 0, pause_us))

    found = [
        fitted("PIOOutput", "RP2040", fit.fit_pio(chip, RP2040_HZ)[1]),
        fitted("PIOOutput", "RP2350", fit.fit_pio(chip, 150_000_000)[1]),
    ]
    for name, pi in _CRYSTAL_PIS.items():
        best = ws281x.fit_crystal(fit, chip, pi)[1]
        # rpi_ws281x waits as long as a WS2812 would need.
        fps = frames_a_second(n, max(best.tick * best.ticks, NATIVE_BIT_NS), 300)
        found.append(Route("rpi_ws281x", name, best.timing(), fps))  # type: ignore[arg-type]
    found.append(fitted("RP1's PIO", PI_5.name, fit.fit_pio(chip, rp1.CLOCK_HZ)[1]))
    for port in _SPI_PORTS:
        name = "SAMD" if port is ports.SAMD51 else port.name
        found.append(_spi_route(chip, n, name, Board(port), ModelSPI(port)))
    for pi in PIS:
        found.append(_spi_route(chip, n, pi.name, _SteadyPi(pi), ModelSPI(ports.RP2040)))
    for port in _PIN_PORTS:
        found.append(plain(port.name, port.pin_timing(chip), sum(port.pin_wait_ms) * 500))
    for name, pi in _CRYSTAL_PIS.items():
        # Blinka sleeps a millisecond for each 100 bytes, which covers the wire's time.
        timing = Timing(chip, pi.pin_pulses)
        found.append(Route("a pin", name, timing, 1000 / (3 * n // 100 + 1)))
    return found


def route_table(found: list[Route]) -> list[list[str]]:
    rows = [["Output", "Board", "T0H ns", "T1H ns", "Bit ns", "In window", "Frames/s"]]
    for route in found:
        pulses = [str(time) for time in (route.timing.t0h, route.timing.t1h, route.timing.bit)]
        rate = f"{route.fps:.1f}" if route.fps else "too many pixels"
        rows.append([route.output, route.board, *pulses, route.verdict, rate])
    return rows
