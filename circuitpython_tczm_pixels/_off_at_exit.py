"""``off_at_exit=True``."""

from . import _platform

if False:  # For the type checker only.
    from ._types import Pixels, Unchecked


def register(pixels: "Pixels", output: "Unchecked") -> None:
    if _platform.backend:  # There are signals to catch too.
        output.go_dark_at_exit()
        return
    try:
        import atexit
    except ImportError:
        raise RuntimeError(
            "off_at_exit needs atexit, which this board's firmware lacks. Leave it out, and put"
            + " the program in a 'with Pixels(...) as pixels:' block, which ends dark"
        )
    atexit.register(_go_dark, pixels)


def _go_dark(pixels: "Pixels") -> None:
    """Not deinit(): the program's own atexit functions may still use the strip."""
    try:
        pixels.fill(0)
        pixels.show()
    except ValueError:
        return  # It has had its deinit(), and is dark.
    pixels.wait()
