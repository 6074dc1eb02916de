"""The back end of Linux, with what it borrows from the driver. No board loads this."""

from tczm_linux import Driver, Linux

from .outputs.fit import Fit
from .outputs.pin import PinOutput
from .outputs.timing import Timing, timing_of_fit

backend = Linux(Driver(PinOutput, Fit, Timing, timing_of_fit))
