"""What the Linux layer borrows from the driver. No board loads this."""

from .fit import Fit
from .pin import PinOutput
from .pio_program import fit_pio
from .timing import Timing, timing_of_fit

if False:  # For the type checker only.
    from .._types import Unchecked


def make_backend(linux: "Unchecked") -> "Unchecked":
    return linux.Linux(linux.Driver(PinOutput, Fit, fit_pio, Timing, timing_of_fit))
