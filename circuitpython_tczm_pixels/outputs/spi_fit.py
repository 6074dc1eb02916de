"""The SPI clock and bit pattern that best fit a chip. Times are in nanoseconds."""

from micropython import const

from .fit import INSIDE, TOLERANCE, Fit

if False:  # For the type checker only.
    from collections.abc import Callable, Sequence

    from ..chips import Chip

_SHORTEST_TICK = const(60)
_SHORTEST_TRANSFER = const(
    96
)  # Under this many bytes a Pi does not use DMA, and pauses between them.


def bus_limits(port: str) -> "tuple[bool, int]":
    """Whether a board's SPI is known to have no gap between bytes, and its longest such write."""
    if port == "Espressif":
        return True, 4092
    return port.startswith("RP2"), 8192 if port == "nRF52840" else 65535


def transfer_sizes(fit: Fit, frame_size: int) -> "tuple[int, int]":
    """Bytes in one reset, and in a transfer: reset, frame, reset. MOSI may idle high."""
    reset = int(fit.chip.reset_us * 1000 / (8 * fit.tick)) + 1
    return reset, max(2 * reset + frame_size * fit.ticks, _SHORTEST_TRANSFER)


def fit_spi(
    chip: "Chip",
    real_hz: "Callable[[int], float]",
    gapless: bool,
    frame_size: int,
    longest: int,
    lengths: "Sequence[int]" = range(3, 9),
) -> "tuple[int, Fit]":
    """Try every clock that the bus has. Returns the rate to ask for, and what it gives.

    The best is inside the windows, then short enough for one write of `longest` bytes, and then
    has the widest margin. A bit has over 8 ticks only if it must, as they cost RAM.
    """
    best, best_rank = None, (-1, 0, 0.0, 0)
    longest_inside = chip.t1h[1] + (chip.t1l or (0, chip.reset_us * 500))[1]
    asked = min(_SHORTEST_TICK, int(chip.t0h[0]))
    while asked <= chip.t0h[1] * 1.25 or not best:
        baudrate = -(-1_000_000_000 // asked)
        tick = 1e9 / real_hz(baudrate)
        # The shortest high that fits must beat the best margin, whatever the length of the bit.
        t0h = tick * max(round(sum(chip.t0h) / 2 / tick), 1)
        at_best = min(t0h - chip.t0h[0], chip.t0h[1] - t0h) + TOLERANCE
        # With 4 or 8 ticks to a bit every byte ends low, so a gap can only lengthen a low.
        for ticks in lengths if gapless else (4, 8):
            is_beaten = at_best < best_rank[2] or tick * ticks > longest_inside
            if is_beaten and best_rank[0] == INSIDE and not best_rank[1]:
                break
            if tick * ticks >= chip.bit_ns:
                fit = Fit(chip, tick, ticks)
                excess = max(transfer_sizes(fit, frame_size)[1] - longest, 0)
                rank = (fit.grade, -excess, (fit.margin + TOLERANCE) // 1, -ticks)
                if rank > best_rank:
                    best, best_rank = (baudrate, fit), rank
        if not best and asked > chip.bit_ns:
            raise ValueError(f"This SPI bus does not run slowly enough for the {chip.name}")
        asked = max(asked, int(tick)) + 1
    if gapless and best_rank[0] != INSIDE and lengths[0] < 9:
        longer = fit_spi(chip, real_hz, True, frame_size, longest, range(9, 17))
        if longer[1].grade == INSIDE:
            return longer
    return best
