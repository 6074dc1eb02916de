"""What differs from one kind of board to the next. A port's file has facts, and makes no choice."""

if False:  # For the type checker only.
    from .._types import Port

#: A board leaves it unset until a fact is needed, so a plain strip loads none. The desk's tools
#: set it to the port that they stand in for.
port: "Port | None" = None

try:
    from tczm_linux import PixelBuf, exclusive  # That takes the strip's lock around a method.
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401

    # A board has no threads, so its methods need nothing. const() returns what it is given.
    from micropython import const as exclusive  # type: ignore[assignment]  # noqa: F401
else:
    from . import linux

    port = linux.Port()
