"""The SPI clock and bit pattern that best fit a chip. Times are in nanoseconds."""

from micropython import const

from .fit import INSIDE, TOLERANCE, Fit

if False:  # For the type checker only.
    from collections.abc import Callable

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
    chip: "Chip", real_hz: "Callable[[int], float]", gapless: bool, frame_size: int, longest: int
) -> "tuple[int, Fit]":
    """Try every clock that the bus has. Returns the rate to ask for, and what it gives.

    The best is inside the windows; then short enough for one write of `longest` bytes; then of
    8 ticks or fewer, which spares RAM; then of the widest margin.
    """
    best, best_rank = None, (-1, 0, False, 0.0, 0)
    longest_bit = chip.t1h[1] + (chip.t1l or (0, chip.reset_us * 500))[1]
    asked = min(_SHORTEST_TICK, int(chip.t0h[0]))
    while asked <= chip.t0h[1] * 1.25 or not best:
        baudrate = -(-1_000_000_000 // asked)
        tick = 1e9 / real_hz(baudrate)
        # The shortest high that fits must beat the best margin, whatever the length of the bit.
        t0h = tick * max(round(sum(chip.t0h) / 2 / tick), 1)
        at_best = min(t0h - chip.t0h[0], chip.t0h[1] - t0h) + TOLERANCE
        # With 4 or 8 ticks to a bit every byte ends low, so a gap can only lengthen a low.
        for ticks in range(3, 17) if gapless else (4, 8):
            is_short, is_hopeless = ticks <= 8, at_best < 0 or tick * ticks > longest_bit
            if is_hopeless and (best_rank[0] == INSIDE or not is_short):
                break
            if best_rank[:3] == (INSIDE, 0, True) and (at_best < best_rank[3] or not is_short):
                break
            if tick * ticks >= chip.bit_ns:
                fit = Fit(chip, tick, ticks)
                excess = max(transfer_sizes(fit, frame_size)[1] - longest, 0)
                rank = (fit.grade, -excess, is_short, (fit.margin + TOLERANCE) // 1, -ticks)
                if rank > best_rank and (is_short or fit.grade == INSIDE):
                    best, best_rank = (baudrate, fit), rank
        if not best and asked > chip.bit_ns:
            raise ValueError(f"This SPI bus does not run slowly enough for the {chip.name}")
        asked = max(asked, int(tick)) + 1
    return best
