"""What the driver lacks on CPython: a PixelBuf like a board's, and the back ends of Linux.

Nothing here is public. It imports neither the driver nor the desk: it is handed what it needs.
"""

from .backend import Linux
from .handed import Driver
from .life import exclusive, own
from .pixelbuf import PixelBuf

__all__ = ["Driver", "Linux", "PixelBuf", "exclusive", "own"]
