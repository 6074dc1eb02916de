"""``neopixel_write`` under Blinka, where it may be missing, need root, or return early."""

import os
import sys
import time
from typing import Any

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels.pixels import _NativeOutput

NATIVE_BIT_NS = 1250  # Every neopixel_write sends 800 kbit/s.
_PI5_FIFO_NS = 640_000  # A Pi 5 returns with up to 16 words unsent.
_USE_SPI = "or wire the data to MOSI and use Pixels(SPIOutput(board.SPI()), ...)"


class NativeOutput(_NativeOutput):
    def __init__(self, pin: Any, chip: Chip) -> None:
        try:
            import board  # noqa: F401
            import neopixel_write
        except NotImplementedError as error:
            raise RuntimeError(
                "This computer has no pin that neopixel_write can drive. Watch your program with"
                " 'tczm-pixels run code.py', or give Pixels a tczm_host.VirtualChain() as its pin."
                " On a Linux board with SPI, use Pixels(SPIOutput(board.SPI()), ...)"
            ) from error
        except (ImportError, RuntimeError) as error:
            raise RuntimeError(
                f"Blinka cannot drive this pin: {error}. On a Raspberry Pi, install this library"
                f" with its [pi] extra, {_USE_SPI}"
            ) from error

        back_end = getattr(getattr(neopixel_write, "_neopixel", None), "__name__", "")
        # Blinka would find this out only at the first frame. GPIO10 goes through spidev.
        if "bcm283x" in back_end and getattr(pin, "id", 10) != 10:
            if os.geteuid() and not os.access("/dev/mem", os.W_OK):
                raise PermissionError(
                    f"On a Pi 0 to 4 this pin needs root. Run 'sudo {sys.executable} ...',"
                    f" {_USE_SPI}"
                )
        self._unsent_ns = _PI5_FIFO_NS if "pi5" in back_end else 0
        try:
            super().__init__(pin, chip)
        except AttributeError as error:
            raise TypeError(f"pin must be like board.D18, or an output, not {pin!r}") from error
        self._ready_at = time.monotonic_ns() + chip.reset_us * 1000

    def _wait_for_reset(self) -> None:
        wait_ns = self._ready_at - time.monotonic_ns()
        if wait_ns > 0:
            time.sleep(wait_ns / 1e9)

    def _send(self, buffer: bytearray) -> None:
        self._wait_for_reset()
        earliest_end = time.monotonic_ns() + len(buffer) * 8 * NATIVE_BIT_NS
        self.write(self.pin, buffer)
        end = max(earliest_end, time.monotonic_ns() + self._unsent_ns)
        self._ready_at = end + self.reset_us * 1000

    def _close(self) -> None:
        self._wait_for_reset()
        super()._close()
