"""What differs from one kind of board to the next. A port's file has facts, and makes no choice."""

if False:  # For the type checker only.
    from .._types import Port, Unchecked

#: A board leaves it unset until a fact is needed, so a plain strip loads none. The desk's tools
#: set it to the port that they stand in for.
port: "Port | None" = None

try:
    from tczm_linux import PixelBuf, exclusive, gated  # For threads and signals.
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401

    # A board has no threads, so its methods need nothing. const() returns what it is given.
    from micropython import const as exclusive  # type: ignore[assignment]  # noqa: F401

    def gated(self: "Unchecked", value: "Unchecked") -> "Unchecked":  # type: ignore[misc]
        return value  # These two names cost a board no RAM.

else:
    from . import linux

    port = linux.Port()
