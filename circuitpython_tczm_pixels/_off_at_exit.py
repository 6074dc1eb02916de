"""``off_at_exit=True``."""

try:
    import atexit
except ImportError:
    raise RuntimeError(
        "off_at_exit needs atexit, which this board's firmware lacks. Leave it out, and put"
        + " the program in a 'with Pixels(...) as pixels:' block, which ends dark"
    )

if False:  # For the type checker only.
    from collections.abc import Callable

    from ._types import Pixels, Unchecked

_strips: "list[Pixels]" = []


def register(pixels: "Pixels", output: "Unchecked") -> "Callable[[Pixels], None] | None":
    """Returns what undoes it. atexit itself would keep a strip for ever."""
    if hasattr(output, "go_dark_at_exit"):  # There are signals to catch too.
        return output.go_dark_at_exit()
    _strips.append(pixels)
    return _strips.remove


def _go_dark() -> None:
    """Not deinit(): the program's own atexit functions may still use the strip."""
    for pixels in _strips:
        pixels.fill(0)
        pixels.show()
        pixels.wait()


atexit.register(_go_dark)
