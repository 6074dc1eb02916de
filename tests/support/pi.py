"""A Raspberry Pi under the real Blinka. Only the kernel and the C back end are stand-ins.

Blinka detects its board once, so `on_pi` runs each program in a process of its own.
"""

import ctypes
import os
import struct
import subprocess
import sys
import textwrap
from pathlib import Path
from types import SimpleNamespace
from unittest import mock


def become_pi(model, bufsiz=4096, back_end=True, uid=0):
    """Returns a record of what reached the hardware."""
    os.environ.update(BLINKA_FORCEBOARD=f"RASPBERRY_PI_{model}", BLINKA_FORCECHIP="BCM2XXX")
    seen = SimpleNamespace(transfers=[], hz=None, leds={}, ws=mock.MagicMock())
    sys.modules["gpiod"] = mock.MagicMock(__version__="2.3.0", __spec__=mock.Mock())
    sys.modules["gpiod.line"] = mock.MagicMock()
    os.geteuid = lambda: uid
    os.access = lambda path, mode: not uid

    from Adafruit_PureIO import spi

    from tczm_host import spidev

    def ioctl(handle, request, argument, *mutate):
        if request == spi.SPI._IOC_MESSAGE:
            address, _, size, *_ = struct.unpack(spi.SPI._IOC_TRANSFER_FORMAT, argument)
            assert size <= bufsiz, "the kernel would refuse this transfer"
            seen.transfers[-7:] = [*seen.transfers[-6:], ctypes.string_at(address, size)]
        elif request == spi.SPI._IOC_WR_MAX_SPEED_HZ[1]:
            (seen.hz,) = struct.unpack("=I", argument)

    spi.ioctl = ioctl
    spi.os = mock.MagicMock(environ={})
    spidev.BUFSIZ = SimpleNamespace(read_text=lambda: f"{bufsiz}\n")

    from adafruit_blinka import importing
    from adafruit_blinka.agnostic import detector
    from adafruit_blinka.microcontroller.generic_linux import raspberry_pi_pin

    detector.board._pi_rev_code = lambda: "read from /proc/cpuinfo"
    raspberry_pi_pin.Pin._open_chip = mock.MagicMock()
    if back_end:
        ws = sys.modules["_rpi_ws281x"] = seen.ws
        ws.__spec__ = mock.Mock()
        ws.WS2811_SUCCESS = ws.ws2811_init.return_value = 0
        ws.ws2811_render = lambda strip: 0
        ws.ws2811_channel_get = lambda strip, channel: None
        ws.ws2811_channel_t_gpionum_get = lambda channel: 18
        ws.ws2811_channel_t_strip_type_get = lambda channel: ws.WS2811_STRIP_RGB
        ws.ws2811_led_set = lambda channel, index, value: seen.leds.__setitem__(index, value)
        importing.check_platform_dependency = lambda name: None
    return seen


def on_pi(program, model="4B", **settings):
    """Run a program, with `seen` set, and return what it printed."""
    prelude = f"""
        from support.pi import become_pi
        seen = become_pi({model!r}, **{settings!r})
        import board
        from circuitpython_tczm_pixels import Pixels
        from circuitpython_tczm_pixels.outputs.spi import SPIOutput
    """
    source = textwrap.dedent(prelude) + textwrap.dedent(program)
    folder = Path(__file__).parents[1]
    done = subprocess.run(
        [sys.executable, "-c", source], cwd=folder, capture_output=True, text=True
    )
    return done.stdout + done.stderr
