"""A strip on MOSI. On a Raspberry Pi that is GPIO10, and needs no root."""

import board
from adafruit_led_animation.animation.chase import Chase

from circuitpython_tczm_pixels import MT1815, Pixels
from circuitpython_tczm_pixels.outputs.spi import SPIOutput

pixels = Pixels(SPIOutput(board.SPI()), 60, chip=MT1815, brightness=0.2)
chase = Chase(pixels, speed=0.1, color=(255, 100, 0))

while True:
    chase.animate()
