"""Red, green, blue. If the colours come in another order, the part is not GRB."""

import time

import board

from circuitpython_tczm_pixels import Pixels

pixels = Pixels(board.D5, 30, chip="TX1812RA", exact=True, brightness=0.2)

while True:
    for color in (255, 0, 0), (0, 255, 0), (0, 0, 255):
        pixels.fill(color)
        time.sleep(0.5)
