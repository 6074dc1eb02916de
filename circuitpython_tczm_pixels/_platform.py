"""The one place that asks: a board, or Linux?"""

if False:  # For the type checker only.
    from ._types import Backend

backend: "Backend | None" = None  # What answers for the hardware, where that is not a board.

try:
    from tczm_linux import PixelBuf, exclusive  # That takes the strip's lock around a method.
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401

    # A board has no threads, so its methods need nothing. const() returns what it is given.
    from micropython import const as exclusive  # type: ignore[assignment]  # noqa: F401
else:
    from ._linux import backend  # noqa: F401
