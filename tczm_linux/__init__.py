"""What the driver lacks on CPython: a PixelBuf like a board's, and the back ends of Linux.

Nothing here is public. It imports neither the driver nor the desk.
"""

from .backend import clocked_wire
from .blinka_pin import BlinkaPinOutput
from .life import exclusive
from .pixelbuf import PixelBuf

__all__ = ["BlinkaPinOutput", "PixelBuf", "clocked_wire", "exclusive"]
