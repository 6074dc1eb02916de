"""The one place that asks: a board, or Linux?"""

if False:  # For the type checker only.
    from ._types import Backend, Method

backend: "Backend | None" = None  # What answers for the hardware, where that is not a board.

try:
    from tczm_linux import PixelBuf, exclusive
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401

    def exclusive(method: "Method") -> "Method":
        """A board runs one thing at a time. On Linux, this takes the strip's lock."""
        return method

else:
    from ._linux import backend  # noqa: F401
