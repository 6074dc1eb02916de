"""PixelBuf for Linux: a board's results, the pure-Python one's leniency, whole-buffer speed."""

import math
import operator
import sys
from array import array
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

import adafruit_pixelbuf

Color = tuple[int, ...]
_PACKED_BYTES = (2, 1, 0) if sys.byteorder == "little" else (1, 2, 3)
_FEWEST_FOR_BULK = 8


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float, Real))  # Real, for NumPy, is the slow test.


def _channel(value: Any) -> int:
    if not _is_number(value):
        raise TypeError(f"A colour's channels must be numbers, not {value!r}")
    return int(value) & 0xFF


class PixelBuf(adafruit_pixelbuf.PixelBuf):
    """Replaces all of the base class's state, so as to rely on none of its private names."""

    def __init__(
        self, size: int, *, byteorder: str, brightness: float = 1.0, auto_write: bool = False
    ) -> None:
        self._size = size
        self._order = byteorder
        self._width = len(byteorder)
        self._offsets = [byteorder.index(channel) for channel in "RGBW"[: self._width]]
        self._colors = bytearray(size * self._width)
        self._wire = bytearray(self._colors)
        self._dimming: bytes | None = None
        self._brightness = self._dimmed_to = 1.0
        self.auto_write = False
        if brightness is not None and brightness != 1:
            self.brightness = brightness
        self.auto_write = auto_write

    def _transmit(self, buffer: bytearray) -> None:
        raise NotImplementedError("A subclass sends the frame")

    @property
    def bpp(self) -> int:  # type: ignore[override]
        """Bytes in a pixel."""
        return self._width

    @property
    def byteorder(self) -> str:  # type: ignore[override]
        """The channels in wire order."""
        return self._order

    @property
    def brightness(self) -> float:
        """From 0 to 1. Colours read back are not dimmed."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        if not _is_number(value) or value != value:
            raise TypeError(f"brightness must be a number from 0 to 1, not {value!r}")
        self._brightness = value = min(max(float(value), 0.0), 1.0)
        # Stock sends nothing for a tiny change. Here they add up, so a slow fade still moves.
        change = abs(value - self._dimmed_to)
        if change >= 0.001 or (change and value in (0, 1)):
            self._dimmed_to = value
            self._dimming = bytes([int(level * value) for level in range(256)])
            if self.auto_write:
                self.show()

    def show(self) -> None:
        """Send the colours."""
        dimming = self._dimming
        self._wire[:] = self._colors.translate(dimming) if dimming else self._colors
        self._transmit(self._wire)

    def fill(self, color: Any) -> None:
        """Set every pixel to one colour."""
        self._colors[:] = self._encode(color) * self._size
        if self.auto_write:
            self.show()

    def _parse(self, color: Any) -> Color:
        """A colour in any accepted form, as one level for each of the strip's channels."""
        if not isinstance(color, (tuple, list)):
            if type(color) is int or _is_number(color):
                packed = int(color)
                color = (packed >> 16 & 0xFF, packed >> 8 & 0xFF, packed & 0xFF)
            elif isinstance(color, str) or not hasattr(color, "__len__"):
                raise TypeError(f"A colour is (red, green, blue) or 0xRRGGBB, not {color!r}")
        if len(color) == 3:
            red, green, blue = color
        elif len(color) == 4:
            red, green, blue, _ = color
        else:
            raise ValueError(f"A colour has 3 or 4 channels, not {len(color)}: {color!r}")
        if type(red) is type(green) is type(blue) is int:
            red, green, blue = red & 0xFF, green & 0xFF, blue & 0xFF
        else:
            red, green, blue = _channel(red), _channel(green), _channel(blue)
        if self._width == 3:
            return red, green, blue
        if len(color) == 3:
            return (0, 0, 0, red) if red == green == blue else (red, green, blue, 0)
        white = color[3]  # A board reads a float white as a fraction.
        return red, green, blue, _channel(white * 255 if isinstance(white, float) else white)

    def _encode(self, color: Any) -> bytearray:
        pixel = bytearray(self._width)
        for offset, level in zip(self._offsets, self._parse(color), strict=True):
            pixel[offset] = level
        return pixel

    def _position(self, index: Any) -> int:
        index = operator.index(index)
        if not -self._size <= index < self._size:
            raise IndexError(f"There is no pixel {index}: the strip has 0 to {self._size - 1}")
        return index % self._size

    def _channel_slices(self, pixels: range) -> list[slice]:
        if not pixels:
            return []
        start, step = pixels.start * self._width, pixels.step * self._width
        end = start + len(pixels) * step
        return [slice(start + at, end + at if end >= 0 else None, step) for at in self._offsets]

    def _split(self, value: Any, count: int) -> Sequence[bytes | bytearray]:
        """What a slice of `count` pixels is given, as one run of levels for each channel."""
        if _is_number(value):
            return [bytes([level]) * count for level in self._parse(value)]
        if isinstance(value, str) or not hasattr(value, "__len__"):
            raise TypeError(f"A slice takes a colour or a list of colours, not {value!r}")
        if getattr(value, "shape", ()) == (count, self._width) and hasattr(value, "dtype"):
            if value.dtype.kind in "iu":
                return [channel.astype("uint8").tobytes() for channel in value.T]
        items = value if isinstance(value, (list, tuple, bytes, bytearray)) else list(value)
        if len(items) != count:
            if items and len(items) == count * self._width and _is_number(items[0]):
                return self._split_flat(items)
            if isinstance(value, tuple) and len(items) in (3, 4) and all(map(_is_number, items)):
                return [bytes([level]) * count for level in self._parse(value)]
            if len(items) < count:
                raise ValueError(f"This slice needs {count} colours, but got {len(items)}")
            items = items[:count]
        try:
            return self._split_in_bulk(items)
        except (OverflowError, TypeError, ValueError):
            return [bytes(channel) for channel in zip(*map(self._parse, items), strict=True)]

    def _split_flat(self, items: Any) -> Sequence[bytes | bytearray]:
        width = self._width
        try:
            levels = bytearray(items)
        except (TypeError, ValueError):
            return self._split(list(zip(*[iter(items)] * width, strict=True)), len(items) // width)
        return [levels[channel::width] for channel in range(width)]

    def _split_in_bulk(self, items: Any) -> Sequence[bytes | bytearray]:
        """The usual cases, with no call for each pixel. Raises for any other."""
        if self._width == 4:
            red, green, blue, white = zip(*items, strict=True)
            return [bytearray(channel) for channel in (red, green, blue, white)]
        try:
            packed = array("I", list(items)).tobytes()
            return [packed[byte::4] for byte in _PACKED_BYTES]
        except TypeError:
            pass
        try:
            red, green, blue = zip(*items, strict=True)
        except TypeError:
            unpacked = [item.to_bytes(3, "big") if type(item) is int else item for item in items]
            red, green, blue = zip(*unpacked, strict=True)
        try:
            return [bytearray(channel) for channel in (red, green, blue)]
        except TypeError:
            return [bytearray(map(math.trunc, channel)) for channel in (red, green, blue)]

    def _store(self, index: int, levels: Color) -> None:
        colors, at, start = self._colors, self._offsets, index * self._width
        colors[start + at[0]], colors[start + at[1]], colors[start + at[2]] = levels[:3]
        if self._width == 4:
            colors[start + at[3]] = levels[3]

    def __setitem__(self, index: Any, value: Any) -> None:
        if type(index) is not slice:
            if type(index) is not int or not 0 <= index < self._size:
                index = self._position(index)
            self._store(index, self._parse(value))
        else:
            pixels = range(self._size)[index]
            if type(value) is list and len(value) == len(pixels) < _FEWEST_FOR_BULK:
                for pixel, color in enumerate([*map(self._parse, value)]):
                    self._store(pixels[pixel], color)
            else:
                channels = self._split(value, len(pixels))
                for where, levels in zip(self._channel_slices(pixels), channels, strict=False):
                    self._colors[where] = levels
        if self.auto_write:
            self.show()

    def __getitem__(self, index: Any) -> Any:
        colors = self._colors
        if type(index) is not int or not 0 <= index < self._size:
            if type(index) is slice:
                channels = self._channel_slices(range(self._size)[index])
                return tuple(zip(*[colors[where] for where in channels], strict=True))
            index = self._position(index)
        if self._width == 3:
            red, green, blue = self._offsets
            index *= 3
            return colors[index + red], colors[index + green], colors[index + blue]
        red, green, blue, white = self._offsets
        index *= 4
        return (
            colors[index + red],
            colors[index + green],
            colors[index + blue],
            colors[index + white],
        )

    def __iter__(self) -> Iterator[Color]:
        return map(self.__getitem__, range(self._size))

    def __len__(self) -> int:
        return self._size
