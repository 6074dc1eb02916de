"""1024 pixels on a Pico. Each frame is worked out while the last one is on the wire."""

import board
from rainbowio import colorwheel

from circuitpython_tczm_pixels import TX1812RA, Pixels

pixels = Pixels(board.GP0, 1024, chip=TX1812RA, exact=True, auto_write=False, max_milliamps=4000)
wheel = [colorwheel(hue) for hue in range(256)] * 5

while True:
    for start in range(0, 256, 4):
        pixels[:] = wheel[start : start + 1024]
        pixels.show()
