"""What differs from one kind of board to the next. A port's file has facts, and makes no choice."""

if False:  # For the type checker only.
    from .._types import Port, Value

#: A board leaves it unset until a fact is needed, so a plain strip loads none. The desk's tools
#: set it to the port that they stand in for.
port: "Port | None" = None

try:
    from tczm_linux import PixelBuf, exclusive, gated  # For threads and signals.
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401

    # A board has no threads or signals, so nothing needs a lock or a gate.
    def exclusive(method: "Value") -> "Value":  # type: ignore[misc]
        return method

    def gated(pixels: object, output: "Value") -> "Value":  # type: ignore[misc]
        return output

else:
    from . import linux

    port = linux.Port()
