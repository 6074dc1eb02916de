"""The parts of circuitpython_tczm_pixels that run only on a computer.

`VirtualChain` is public; the rest is private. This is a package of its own because the Community
Bundle copies every file under the driver's folder to the board.
"""

from .chain import VirtualChain

__all__ = ["VirtualChain"]
