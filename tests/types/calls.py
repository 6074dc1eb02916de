"""What .ci/wheel has mypy and pyright read against the installed wheel. It is never run."""

import numpy
from typing_extensions import assert_type

from circuitpython_tczm_pixels import Chip, Pixels
from tczm_host import VirtualChain


def right(pixels: Pixels, chain: VirtualChain, color: tuple[int, ...]) -> None:
    assert_type(pixels.chip, Chip)
    assert_type(pixels.chip.name, str)
    assert_type(pixels.milliamps, float)
    assert_type(pixels.dimmer, float)
    assert_type(pixels[0], tuple[int, ...])
    assert_type(pixels[:2], tuple[tuple[int, ...], ...])

    pixels.fill(0xFF8000)
    pixels.fill((255, 128, 0))
    pixels.fill((255, 127.5, 0, 10))
    pixels.fill([255, 128, 0])
    pixels.fill(color)
    pixels[0] = pixels[-1]
    pixels[1:] = pixels[:-1]
    pixels[:] = [(255, 0, 0), 0x00FF00]
    pixels[:] = [color] * len(pixels)
    pixels[:] = bytes(3 * len(pixels))
    pixels[:] = numpy.zeros((len(pixels), 3), numpy.uint8)
    pixels[numpy.int64(0)] = numpy.uint32(0xFF8000)
    for red, green, blue in pixels:
        print(red + green + blue)

    pixels.brightness = 0.5
    pixels.max_milliamps = None
    pixels.gamma = True
    with pixels as same:
        same.show()
    chain.feed(bytes(3))


def wrong(pixels: Pixels, chain: VirtualChain) -> None:
    """Both checkers are set to fail on an "ignore" that hides no error."""
    pixels.fill("red")  # type: ignore[arg-type]
    pixels.fill(("255", "0", "0"))  # type: ignore[arg-type]
    pixels.fill(None)  # type: ignore[arg-type]
    pixels[0] = "red"  # type: ignore[assignment]
    pixels[0] = [(255, 0, 0)]  # type: ignore[list-item]
    pixels[:] = ["red", "green"]  # type: ignore[list-item]
    pixels["first"] = 0  # type: ignore[call-overload]
    pixels.brightness = "half"  # type: ignore[assignment]
    pixels.dimmer = "half"  # type: ignore[assignment]
    print(pixels.chip.nmae)  # type: ignore[attr-defined]
    chain.feed("red")  # type: ignore[arg-type]
