"""Outputs make the wire. Pixels calls three methods on one:

``_open(chip, n, order)`` claims the hardware.
``_send(buffer)`` sends a frame, never before the last one's reset is over. The buffer is only read.
``_close()`` lets the last frame latch, and frees the hardware.
"""
