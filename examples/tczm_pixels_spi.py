"""A strip on MOSI. On a Raspberry Pi that is GPIO10, and needs no root."""

import board
from adafruit_led_animation.animation.chase import Chase

from circuitpython_tczm_pixels import MT1815, Pixels

pixels = Pixels(board.MOSI, 60, chip=MT1815, exact=True, brightness=0.2)
chase = Chase(pixels, speed=0.1, color=(255, 100, 0))

while True:
    chase.animate()
