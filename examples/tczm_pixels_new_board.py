"""Test LEDs that you have just soldered: each colour, and then each LED in turn."""

import time

import board

from circuitpython_tczm_pixels import Pixels

# Give your own pin, length and part. On a Pico or a Pi, leave out clock_pin.
pixels = Pixels(board.D5, 30, chip="tx1812zm", exact=True, clock_pin=board.D6)

# About 100 mA for the whole strip, at 15 mA a colour. A Trinket has no room for max_milliamps.
level = 255 * 100 // (len(pixels) * 15)
level = max(1, min(64, level))
pixels.auto_write = False

while True:
    for name, color in ("Red", (level, 0, 0)), ("Green", (0, level, 0)), ("Blue", (0, 0, level)):
        pixels.fill(color)
        pixels.show()
        print(name)
        time.sleep(0.7)

    for index in range(len(pixels)):
        pixels.fill(0)
        pixels[index] = (64, 64, 64)
        pixels.show()
        print(f"LED {index + 1}, which is pixels[{index}]")
        time.sleep(0.3)
