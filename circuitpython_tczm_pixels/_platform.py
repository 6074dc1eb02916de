"""The one place that asks: a board, or Linux?"""

from .outputs.pin import PinOutput

if False:  # For the type checker only.
    from microcontroller import Pin

    from ._types import Backend, Output

backend: "Backend | None" = None  # A board loads its own only for more than a plain pin.

try:
    from tczm_linux import Linux, PixelBuf
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]  # noqa: F401
else:
    from .outputs import fit, pio_programs

    backend = Linux(PinOutput, fit, pio_programs)


def pin_output(pin: "Pin") -> "Output":
    return backend.pin_output(pin) if backend else PinOutput(pin)
