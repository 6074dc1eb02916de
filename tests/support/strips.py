"""A strip, and the chain that it lights."""

from circuitpython_tczm_pixels import Pixels
from tczm_host import VirtualChain


def strip(n, **options):
    chain = VirtualChain()
    return Pixels(chain, n, **options), chain
