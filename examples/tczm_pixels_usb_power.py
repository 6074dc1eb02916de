"""A strip on a 500 mA USB port, which leaves 100 mA for the board."""

import time

import board

from circuitpython_tczm_pixels import Pixels

pixels = Pixels(board.D5, 60, chip="tx1812zm", exact=True, clock_pin=board.D6, max_milliamps=400)
pixels.auto_write = False
pixels.gamma = True
pixels.dimmer = 0.8  # With gamma or a limit, dim with this, and leave brightness at 1.

while True:
    pixels.fill(0)
    for lit in range(len(pixels)):  # The first few are bright; then all dim together.
        pixels[lit] = (255, 255, 255)
        pixels.show()
        time.sleep(0.05)
    print("All white:", pixels.milliamps, "mA")
