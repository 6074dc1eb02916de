"""Red, green, blue. If the colours come in another order, the part is not GRB."""

import time

import board

from circuitpython_tczm_pixels import Pixels

# An ESP32 needs clock_pin: a spare pin, with nothing on it. On a Pico or a Pi, leave it out.
pixels = Pixels(board.D5, 30, chip="tx1812ra", exact=True, clock_pin=board.D6, brightness=0.2)

while True:
    for color in (255, 0, 0), (0, 255, 0), (0, 0, 255):
        pixels.fill(color)
        time.sleep(0.5)
