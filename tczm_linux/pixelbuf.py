"""PixelBuf for Linux: a board's results, the pure-Python one's leniency, whole-buffer speed."""

import operator
from collections import deque
from collections.abc import Iterator
from typing import Any

import adafruit_pixelbuf

from .colors import Color, is_number, parse, split
from .life import Life, exclusive

_FEWEST_FOR_BULK = 8


class PixelBuf(adafruit_pixelbuf.PixelBuf):
    """Its own state has two underscores, which keeps it out of a subclass's way."""

    def __init__(
        self, size: int, *, byteorder: str, brightness: float = 1.0, auto_write: bool = False
    ) -> None:
        self.__size = size
        self.__order = byteorder
        self.__width = width = len(byteorder)
        self.__offsets = offsets = tuple(byteorder.index(channel) for channel in "RGBW"[:width])
        self.__in_wire_order = operator.itemgetter(*map("RGBW".index, byteorder))
        self.__colors = bytearray(size * width)
        self.__red, self.__green, self.__blue = offsets[:3]
        self.__quick_size = size if width == 3 else 0  # The pixels that need only three stores.
        self.__wire = bytearray(size * width)
        self.__stock_buffer: bytearray | None = None
        self.__dimming: bytes | None = None
        self.__dimmed_to = self.__brightness = 1.0
        self._tczm_life = self.tczm_life = Life(self)
        # What subclasses of the stock class read, and its _parse_color().
        self._pixels, self._bytes, self._bpp, self._offset = size, size * width, width, 0
        self._byteorder, self._has_white, self._dotstar_mode = offsets, width == 4, False
        self.auto_write = False
        if brightness is not None and brightness != 1:
            self.brightness = brightness
        self.auto_write = auto_write

    @property
    def bpp(self) -> int:  # type: ignore[override]
        """Bytes in a pixel."""
        return self.__width

    @property
    def byteorder(self) -> str:  # type: ignore[override]
        """The channels in wire order."""
        return self.__order

    @property
    def brightness(self) -> float:
        """From 0 to 1. Colours read back are not dimmed."""
        return self.__brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        if not is_number(value) or value != value:
            raise TypeError(f"brightness must be a number from 0 to 1, not {value!r}")
        self.__brightness = value = min(max(float(value), 0.0), 1.0)
        # Stock sends nothing for a tiny change. Here they add up, so a slow fade still moves.
        change = abs(value - self.__dimmed_to)
        if change >= 0.001 or (change and value in (0, 1)):
            self.__dimmed_to = value
            self.__dimming = bytes([int(level * value) for level in range(256)])
            if self.__stock_buffer is self.__colors:
                self.__colors = bytearray(self.__colors)
            self.__changed(slice(None))
            if self.auto_write:
                self.show()

    def _transmit(self, buffer: bytearray) -> None:
        raise NotImplementedError("A subclass sends the frame")

    @exclusive
    def show(self) -> None:
        """Send the colours."""
        # The frame is a copy, so no other thread can change it on its way.
        wire, colors, dimming = self.__wire, self.__colors, self.__dimming
        wire[:] = self.__stock_buffer or (colors.translate(dimming) if dimming else colors)
        self._transmit(wire)

    def __dimmed(self, levels: bytearray) -> bytearray:
        return levels.translate(self.__dimming) if self.__dimming else levels

    def fill(self, color: Any) -> None:
        """Set every pixel to one colour."""
        pixel = bytearray(self.__width)
        for offset, level in zip(self.__offsets, parse(color, self.__width), strict=True):
            pixel[offset] = level
        self.__colors[:] = pixel * self.__size
        self.__changed(slice(None))
        if self.auto_write:
            self.show()

    def __position(self, index: Any) -> int:
        index = operator.index(index)
        if not -self.__size <= index < self.__size:
            raise IndexError(f"There is no pixel {index}: the strip has 0 to {self.__size - 1}")
        return index % self.__size

    def __channel_slices(self, pixels: range) -> list[slice]:
        if not pixels:
            return []
        start, step = pixels.start * self.__width, pixels.step * self.__width
        end = start + len(pixels) * step
        return [slice(start + at, end + at if end >= 0 else None, step) for at in self.__offsets]

    def __store(self, index: int, levels: Color) -> None:
        colors, start = self.__colors, index * self.__width
        colors[start + self.__red] = levels[0]
        colors[start + self.__green] = levels[1]
        colors[start + self.__blue] = levels[2]
        if self.__width == 4:
            colors[start + self.__offsets[3]] = levels[3]
        if self.__stock_buffer:
            self.__changed(slice(start, start + self.__width))

    def __setitem__(self, index: Any, color: Any) -> None:
        # Most programs spend their time here, so the usual case makes no call.
        if type(index) is int and 0 <= index < self.__quick_size:
            if type(color) is int:
                red, green, blue = color >> 16 & 255, color >> 8 & 255, color & 255
            else:
                try:
                    red, green, blue = color if type(color) is tuple else parse(color, 3)
                    is_plain = 0 <= red | green | blue <= 255
                except (TypeError, ValueError):
                    is_plain = False
                if not is_plain:
                    red, green, blue = parse(color, 3)
            colors = self.__colors
            index *= 3
            colors[index + self.__red] = red
            colors[index + self.__green] = green
            colors[index + self.__blue] = blue
        elif type(index) is slice:
            self.__set_slice(range(self.__size)[index], color)
        else:
            if type(index) is not int or not 0 <= index < self.__size:
                index = self.__position(index)
            self.__store(index, parse(color, self.__width))
        if self.auto_write:
            self.show()

    def __set_slice(self, pixels: range, value: Any) -> None:
        """The colours change in one step, so a frame from another thread has all or none."""
        width = self.__width
        if (
            type(value) is list
            and len(value) == len(pixels) < _FEWEST_FOR_BULK
            and pixels.step == 1
        ):
            in_wire_order = self.__in_wire_order
            levels = [level for color in value for level in in_wire_order(parse(color, width))]
            places = [slice(pixels.start * width, (pixels.start + len(pixels)) * width)]
            self.__colors[places[0]] = levels
        else:
            places = self.__channel_slices(pixels)
            deque(map(self.__colors.__setitem__, places, split(value, len(pixels), width)), 0)
        for place in places:
            self.__changed(place)

    def __getitem__(self, index: Any) -> Any:
        colors = self.__colors
        if type(index) is not int or not 0 <= index < self.__size:
            if type(index) is slice:
                channels = self.__channel_slices(range(self.__size)[index])
                return tuple(zip(*[colors[where] for where in channels], strict=True))
            index = self.__position(index)
        if self.__width == 3:
            index *= 3
            return (
                colors[index + self.__red],
                colors[index + self.__green],
                colors[index + self.__blue],
            )
        red, green, blue, white = self.__offsets
        index *= 4
        return (
            colors[index + red],
            colors[index + green],
            colors[index + blue],
            colors[index + white],
        )

    def __iter__(self) -> Iterator[Color]:
        return map(self.__getitem__, range(len(self)))

    def __len__(self) -> int:
        return self.__size

    # The rest serves subclasses that use the stock class's private names.

    def _set_item(self, index: int, r: int, g: int, b: int, w: int) -> None:
        self.__store(self.__position(index), parse((r, g, b, w), self.__width))

    def _getitem(self, index: int) -> list[int]:
        return list(PixelBuf.__getitem__(self, index))

    @property
    def _brightness(self) -> float:
        return self.__brightness

    @_brightness.setter
    def _brightness(self, value: float) -> None:
        self.__brightness = value

    @property
    def _pre_brightness_buffer(self) -> bytearray | None:
        return self.__colors if self.__dimming else None

    @property
    def _post_brightness_buffer(self) -> bytearray:
        """Once a subclass holds the dimmed bytes, they are kept up to date, and are sent."""
        if self.__stock_buffer is None:
            self.__stock_buffer, self.__quick_size = self.__dimmed(self.__colors), 0
        return self.__stock_buffer

    @_post_brightness_buffer.setter
    def _post_brightness_buffer(self, buffer: Any) -> None:
        if len(buffer) != len(self.__colors):
            raise ValueError(f"The buffer must be {len(self.__colors)} bytes, not {len(buffer)}")
        self.__stock_buffer = buffer if isinstance(buffer, bytearray) else bytearray(buffer)
        self.__quick_size = 0
        if not self.__dimming:
            self.__colors = self.__stock_buffer

    def __changed(self, where: slice) -> None:
        if self.__stock_buffer:
            self.__stock_buffer[where] = self.__dimmed(self.__colors[where])
