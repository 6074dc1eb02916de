"""Subclasses that work on stock neopixel give the same frames on ours."""

import pytest

import circuitpython_tczm_pixels


def own_names(base, pin):
    class Matrix(base):
        def __init__(self):
            super().__init__(pin, 4)
            self._width, self._size = 2, (2, 2)
            for name in "colors order output light stage sent wire lock offsets dimming".split():
                setattr(self, f"_{name}", None)

    Matrix()[3] = (1, 2, 3)


def ints_alone(base, pin):
    class Reversed(base):
        def __getitem__(self, index):
            return tuple(super().__getitem__(len(self) - 1 - range(len(self))[index]))

    pixels = Reversed(pin, 2)
    pixels[0] = 5
    return repr(pixels)


def private_methods(base, pin):
    pixels = base(pin, 2, brightness=0.5)
    pixels._set_item(0, 18, 0, 0, 0)
    pixels._set_item(-1, *pixels._parse_color(0x020406))
    pixels.show()
    return pixels._getitem(1), pixels._bpp, pixels._brightness


def writes_the_buffer(base, pin, brightness=1):
    pixels = base(pin, 2, brightness=brightness)
    buffer = pixels._post_brightness_buffer
    buffer[:3] = b"\1\2\3"
    pixels.show()
    pixels[1] = (10, 20, 30)
    seen = bytes(buffer)
    pixels.brightness = 0.25
    buffer[0] = 99
    pixels[1:] = [0x808080]
    pixels.fill(0)
    return seen


def writes_the_dimmed_buffer(base, pin):
    return writes_the_buffer(base, pin, 0.5)


def replaces_the_buffer(base, pin):
    pixels = base(pin, 1)
    pixels._post_brightness_buffer = bytearray(b"\1\2\3")
    pixels.show()
    return tuple(pixels[0])


@pytest.mark.parametrize(
    "program",
    [
        own_names,
        ints_alone,
        private_methods,
        writes_the_buffer,
        writes_the_dimmed_buffer,
        replaces_the_buffer,
    ],
)
def test_as_on_stock(hardware, program):
    import neopixel

    results = []
    for module, pin in (
        (neopixel, hardware.board.D5),
        (circuitpython_tczm_pixels, hardware.board.D6),
    ):
        results.append((program(module.NeoPixel, pin), hardware.frames[:]))
        hardware.frames.clear()
    assert results[0] == results[1] and any(map(any, results[0][1]))


@pytest.mark.parametrize("white, level", [(100.0, 100), (1.0, 255), (0.5, 127), (100, 100)])
def test_a_float_white(hardware, white, level):
    circuitpython_tczm_pixels.NeoPixel(hardware.board.D5, 1, bpp=4)[0] = (0, 0, 0, white)
    assert hardware.frames == [bytes([0, 0, 0, level])]
