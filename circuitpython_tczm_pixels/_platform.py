"""The one place that asks: a board, or Linux?"""

if False:  # For the type checker only.
    from ._types import Backend

backend: "Backend | None" = None  # A board loads its own only for more than a plain pin.

try:
    from tczm_linux import Linux, PixelBuf
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401
else:
    from .outputs import fit, pio_programs
    from .outputs.pin import PinOutput

    backend = Linux(PinOutput, fit, pio_programs)
