"""A sunset fades out on two strips. The one on GP1 is dithered."""

import time

import board

from circuitpython_tczm_pixels import Pixels

sunset = [(255, 150 - 5 * i, 4 * i) for i in range(30)]
strips = [
    Pixels(pin, 30, exact=True, gamma=True, dimmer=0.04, dither=dither)
    for pin, dither in ((board.GP0, False), (board.GP1, True))
]
for pixels in strips:
    pixels[:] = sunset

while True:
    for step in range(100, -1, -1):
        for pixels in strips:
            pixels.dimmer = 0.04 * step / 100
        time.sleep(0.04)
