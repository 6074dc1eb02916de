"""A rainbow for a Raspberry Pi to run as a service. With --off, it only turns the strip off."""

import sys
import time

import board
from rainbowio import colorwheel

from circuitpython_tczm_pixels import Pixels

pixels = Pixels(board.D18, 60, chip="tx1812zm", exact=True, max_milliamps=900, off_at_exit=True)

hue = 0
while "--off" not in sys.argv:
    pixels[:] = [colorwheel((hue + 4 * i) % 256) for i in range(len(pixels))]
    hue += 1
    time.sleep(0.02)
