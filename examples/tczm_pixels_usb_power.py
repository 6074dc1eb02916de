"""A strip on a 500 mA USB port, which leaves 100 mA for the board."""

import time

import board

from circuitpython_tczm_pixels import Pixels

pixels = Pixels(board.D5, 60, max_milliamps=400, gamma=2.2, white_balance=True, auto_write=False)

while True:
    pixels.fill(0)
    for lit in range(len(pixels)):  # The first few are at full power; then all dim together.
        pixels[lit] = (255, 255, 255)
        pixels.show()
        time.sleep(0.05)
    print("All white:", pixels.milliamps, "mA")
