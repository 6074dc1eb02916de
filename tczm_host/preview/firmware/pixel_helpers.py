"""_pixelmap, which adafruit_pixelmap is built on, and adafruit_neopxl8."""

from collections.abc import Iterable
from types import ModuleType
from typing import Any

from tczm_linux import PixelBuf

from ..simulation import Simulation
from .parts import Device, Pin, module, name_of

_NEOPXL8_BIT_NS, _NEOPXL8_RESET_SECONDS = 1250, 300e-6


class PixelMap:
    def __init__(self, pixelbuf: PixelBuf, indices: Iterable[int | tuple[int, ...]]) -> None:
        self._strip, self.bpp, self.byteorder = pixelbuf, pixelbuf.bpp, pixelbuf.byteorder
        self._groups = [(group,) if isinstance(group, int) else group for group in indices]
        self.auto_write = False
        if not all(0 <= index < len(pixelbuf) for group in self._groups for index in group):
            raise IndexError(f"index must be 0-{len(pixelbuf) - 1}")

    def __len__(self) -> int:
        return len(self._groups)

    def indices(self, index: int) -> tuple[int, ...]:
        if not 0 <= index < len(self):
            raise IndexError(f"index must be 0-{len(self) - 1}")
        return self._groups[index]

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return tuple(self._strip[group[0]] for group in self._groups[index])
        return self._strip[self.indices(index)[0]]

    def __setitem__(self, index: int | slice, value: Any) -> None:
        groups = self._groups[index] if isinstance(index, slice) else [self.indices(index)]
        colors = value if isinstance(index, slice) else [value]
        if len(colors) != len(groups):
            raise ValueError(f"The slice takes {len(groups)} colours, not {len(colors)}")
        # The firmware sends a frame only if both the map and its strip have auto_write.
        strip = self._strip
        auto_write, strip.auto_write = strip.auto_write, False
        try:
            for group, color in zip(groups, colors, strict=True):
                for pixel in group:
                    strip[pixel] = color
        finally:
            strip.auto_write = auto_write
        if auto_write and self.auto_write:
            strip.show()

    def fill(self, color: Any) -> None:
        self[:] = [color] * len(self)

    def show(self) -> None:
        self._strip.show()


def modules(simulation: Simulation) -> list[ModuleType]:
    class NeoPxl8(PixelBuf, Device):
        """The real one needs a 32-bit computer, and turns its frames into a PIO program's words."""

        def __init__(
            self,
            data0: Pin,
            n: int,
            *,
            num_strands: int = 8,
            bpp: int = 3,
            brightness: float = 1.0,
            auto_write: bool = True,
            pixel_order: str | tuple[int, ...] | None = None,
        ) -> None:
            if n % num_strands:
                raise ValueError("Length must be a multiple of num_strands")
            order = pixel_order or "GRBW"[:bpp]
            order = order if isinstance(order, str) else "".join("RGBW"[i] for i in order)
            self.n, self.num_strands, self._name = n, num_strands, name_of(data0)
            simulation.take_pin(self._name)
            super().__init__(n, byteorder=order, brightness=brightness, auto_write=auto_write)

        def _transmit(self, buffer: bytearray) -> None:
            seconds = len(buffer) / self.num_strands * 8e-9 * _NEOPXL8_BIT_NS
            sent = simulation.chip, self.byteorder, [bytes(buffer)]
            simulation.send(self._name, *sent, seconds, _NEOPXL8_RESET_SECONDS, blocks=False)

        def deinit(self) -> None:
            self.fill(0)
            self.show()

    orders = {order: order for order in ("RGB", "GRB", "RGBW", "GRBW")}
    neopxl8 = module("adafruit_neopxl8", NeoPxl8=NeoPxl8, **orders)
    return [module("_pixelmap", PixelMap=PixelMap), *[neopxl8] * simulation.board.port.has_pio]
