"""Any board. The examples are for several, and circuitpython-stubs holds one at a time."""

from busio import SPI as Bus
from microcontroller import Pin

def SPI() -> Bus: ...
def __getattr__(name: str) -> Pin: ...
