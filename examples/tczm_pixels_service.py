"""A lamp for a Raspberry Pi to run as a service. It goes dark when the service stops."""

import time

import board
from adafruit_led_animation.animation.rainbow import Rainbow

from circuitpython_tczm_pixels import Pixels

pixels = Pixels(board.D18, 60, chip="tx1812zm", exact=True, max_milliamps=900, off_at_exit=True)
rainbow = Rainbow(pixels, speed=0.02, period=5)

while True:
    rainbow.animate()
    time.sleep(0.01)
