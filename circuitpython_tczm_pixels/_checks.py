"""A user's own figures: their checks, and their repr. A plain strip never loads this."""

from ._numbers import number

if False:  # For the type checker only.
    from ._types import Figures, Unchecked


def _window(name: str, window: "Unchecked") -> "tuple[float, ...]":
    if isinstance(window, (tuple, list)) and len(window) in (2, 3):
        figures = [number(name + ", in ns,", figure, 20, 100_000) for figure in window]
        if figures == sorted(figures) and figures[0] < figures[-1]:
            return window[0], window[-1]
    raise ValueError(f"{name} must be (min, max) in ns with min below max, not {repr(window)}")


def _currents(channel_ma: "Unchecked", order: str) -> "float | tuple[float, ...]":
    if not isinstance(channel_ma, (tuple, list)):
        number("channel_ma", channel_ma, 0.1, 10_000)
        return channel_ma
    if not len(order) <= len(channel_ma) <= 4:
        raise ValueError(
            f"channel_ma must be one figure, or one for each of {'RGBW'[: len(order)]},"
            + f" not {repr(channel_ma)}"
        )
    for figure in channel_ma:
        number("Each of channel_ma", figure, 0.1, 10_000)
    return tuple(channel_ma)


def check_chip(chip: "Figures") -> None:
    """Refuse an impossible part. Leaves each window as (min, max), and bit_ns set."""
    chip.name = str(chip.name)
    chip.t0h = _window("t0h", chip.t0h)
    chip.t1h = _window("t1h", chip.t1h)
    chip.t0l = None if chip.t0l is None else _window("t0l", chip.t0l)
    chip.t1l = None if chip.t1l is None else _window("t1l", chip.t1l)
    if chip.t0h[1] >= chip.t1h[0]:
        raise ValueError("t0h must end before t1h begins, or a 0 cannot be told from a 1")

    bits = [(high, low) for high, low in ((chip.t0h, chip.t0l), (chip.t1h, chip.t1l)) if low]
    if chip.bit_ns is None:
        chip.bit_ns = max(sum(high + low) / 2 for high, low in bits) if len(bits) == 2 else 1250
    longest_bit = min([high[1] + low[1] for high, low in bits] + [200_000])
    number("With these windows, bit_ns", chip.bit_ns, chip.t1h[0], longest_bit)

    longest_low = max([low[1] for _, low in bits] + [chip.bit_ns])
    reset_us = number("reset_us", chip.reset_us, int(longest_low // 1000) + 1, 50_000)
    chip.reset_us = -int(-reset_us // 1)

    if not isinstance(chip.order, str) or "".join(sorted(chip.order)) not in ("BGR", "BGRW"):
        raise ValueError(f"order must be like 'GRB' or 'GRBW', not {repr(chip.order)}")
    number("idle_ma", chip.idle_ma, 0, 1000)
    chip.channel_ma = _currents(chip.channel_ma, chip.order)
    if chip.mcd is not None:
        from ._light.white_balance import numbers

        chip.mcd = tuple(numbers("mcd", chip.mcd, 1, 1_000_000))


def describe_chip(chip: "Figures") -> str:
    """The call that makes it."""
    figures = [f"{key}={repr(value)}" for key, value in chip.__dict__.items() if key != "name"]
    return f"Chip({repr(chip.name)}, {', '.join(sorted(figures))})"
