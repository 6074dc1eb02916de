"""What users of pixel libraries have tripped over. This file runs on Linux and on the firmware.

Each case is given `strip(n, **options)`, which returns a Pixels and the list of its frames in hex.
"""

from adafruit_pixelbuf import PixelBuf


def case_dimmed_colour_reads_back(strip):
    p, frames = strip(1, brightness=0.5)
    p[0] = (80, 0, 0)
    assert frames == ["002800"] and p[0] == (80, 0, 0)


def case_brightness_as_ints(strip):
    p, frames = strip(1)
    p[0] = (1, 2, 3)
    p.brightness = 0
    p.brightness = 1
    assert frames == ["020103", "000000", "020103"]


def case_constructor_sends_nothing(strip):
    assert strip(3, brightness=0.5)[1] == []
    assert strip(3, brightness=0.5, gamma=2, max_milliamps=50)[1] == []


def case_float_channels(strip):
    for brightness in (1, 0.5):
        p, _ = strip(1, brightness=brightness)
        p[0] = (10.7, 20.2, 30.9)
        assert p[0] == (10, 20, 30)


def case_flat_bytes(strip):
    p, frames = strip(2)
    p[:] = bytes([1, 2, 3, 4, 5, 6])
    assert frames == ["020103050406"]


def case_use_after_deinit(strip):
    p, frames = strip(1)
    p.deinit()
    p.deinit()
    message = ""
    try:
        p.show()
    except ValueError as error:
        message = str(error)
    assert "deinit" in message and frames == ["000000"]


def case_kmk_order(strip):
    p, _ = strip(1, pixel_order=(1, 0, 2))
    assert p.byteorder == "GRB" and issubclass(type(p), PixelBuf)


def case_sparkle_changes_colour(strip):
    from adafruit_led_animation.animation.sparkle import Sparkle

    p, _ = strip(4)
    sparkle = Sparkle(p, 0, (200, 0, 0))
    sparkle.animate()
    assert (50, 0, 0) in p[:]
    sparkle.color = (0, 0, 200)
    assert (0, 0, 50) in p[:] and (50, 0, 0) not in p[:]


def case_three_numbers_on_three_pixels_are_packed_colours(strip):
    p, _ = strip(3)
    p[:] = (1, 2, 3)
    assert p[:] == ((0, 0, 1), (0, 0, 2), (0, 0, 3))


def case_channels_wrap_and_a_fourth_is_ignored(strip):
    p, _ = strip(4)
    p[:] = [(256, 257, -1), (1, 2, 3, 4), 0x1010203, 66051.9]
    assert p[:] == ((0, 1, 255), (1, 2, 3), (1, 2, 3), (1, 2, 3))


def case_white_channel(strip):
    p, frames = strip(4, bpp=4)
    p[:] = [(9, 9, 9), 0x070707, (1, 2, 3, 4), (1, 2, 3, 0.5)]
    assert frames == ["00000009" + "00000007" + "02010304" + "0201037f"]


def case_backward_and_empty_slices(strip):
    p, _ = strip(4)
    p[::-1] = [1, 2, 3, 4]
    p[2:2] = []
    p[3:0:-2] = [9, 8, 7, 6, 5, 4]
    assert p[::-1] == ((9, 8, 7), (0, 0, 2), (6, 5, 4), (0, 0, 4)) and p[1:1] == ()


def case_repr(strip):
    p, _ = strip(2)
    p[-1] = 0x010203
    assert repr(p) == "[(0, 0, 0), (1, 2, 3)]" and p.n == 2


def case_milliamps_follows_the_frames_sent(strip):
    p, _ = strip(10, auto_write=False)
    assert p.milliamps == 3
    p.fill(0xFFFFFF)
    p.show()
    p.fill(0)
    assert p.milliamps == 363


NAMES = sorted(name for name in dir() if name.startswith("case_"))


def recording(pixels_class):
    """A `strip` whose output keeps the frames."""

    class Recorder:
        def __init__(self):
            self.frames = []

        def open(self, chip, n, order):
            pass

        def send(self, buffer):
            self.frames.append(buffer.hex())

        def wait(self):
            pass

        def close(self):
            pass

    def strip(n, **options):
        output = Recorder()
        return pixels_class(output, n, **options), output.frames

    return strip
