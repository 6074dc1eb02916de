"""A 32 x 32 matrix on a Pico, as eight strands of four rows, on GP0 to GP7."""

import board
from adafruit_led_animation.animation.rainbowcomet import RainbowComet
from adafruit_led_animation.helper import PixelMap, horizontal_strip_gridmap

from circuitpython_tczm_pixels import Pixels

pins = [board.GP0, board.GP1, board.GP2, board.GP3, board.GP4, board.GP5, board.GP6, board.GP7]
pixels = Pixels(pins, 1024, chip="tx1812ra", exact=True, max_milliamps=4000, auto_write=False)
columns = PixelMap.vertical_lines(pixels, 32, 32, horizontal_strip_gridmap(32, alternating=True))
comet = RainbowComet(columns, speed=0.03, tail_length=16, bounce=True)

while True:
    comet.animate()
