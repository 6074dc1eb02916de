"""A Raspberry Pi under the real Blinka. Only the kernel and the C back end are stand-ins.

Blinka detects its board once, so `on_pi` runs each program in a process of its own.
"""

import atexit
import ctypes
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

WS281X_GPIOS = {0: (10, 12, 18, 21), 1: (13, 19)}


def fake_ws281x(seen):
    """The C library's edge. Like the real one, it reads its settings at init, and returns early."""
    ws = mock.MagicMock(__spec__=mock.Mock(), WS2811_SUCCESS=0)
    ws.WS2811_STRIP_RGB, ws.SK6812_STRIP_RGBW = 0x00100800, 0x18100800
    ws.new_ws2811_t = lambda: {0: {}, 1: {}}
    ws.ws2811_channel_get = lambda strip, number: strip[number]
    for kind, names in ("channel_t", "count gpionum brightness strip_type"), ("t", "freq dmanum"):
        for name in names.split():
            setattr(ws, f"ws2811_{kind}_{name}_set", lambda at, to, k=name: at.update({k: to}))
            setattr(ws, f"ws2811_{kind}_{name}_get", lambda at, k=name: at[k])
    ws.ws2811_led_set = lambda channel, index, value: seen.leds.__setitem__(index, value)
    ws.ws2811_get_return_t_str = lambda status: "Selected GPIO not possible"

    def init(strip):
        ((number, seen.channel),) = [(n, strip[n]) for n in (0, 1) if strip[n].get("count")]
        seen.hz = strip["freq"]
        return 0 if seen.channel["gpionum"] in WS281X_GPIOS[number] else -11

    def render(strip):
        layout, scale = seen.channel["strip_type"], seen.channel["brightness"] + 1
        shifts = [layout >> at & 0xFF for at in (16, 8, 0, 24)[: 4 if layout >> 24 else 3]]
        words = [seen.leds.get(index, 0) for index in range(seen.channel["count"])]
        frame = bytes((word >> shift & 0xFF) * scale >> 8 for word in words for shift in shifts)
        seen.frames[-7:] = [*seen.frames[-6:], frame]
        return 0

    ws.ws2811_init.side_effect, ws.ws2811_render, ws.ws2811_wait = init, render, lambda strip: 0
    return ws


def fake_rp1pio(seen):
    class StateMachine:
        def __init__(self, assembled, frequency, *, first_sideset_pin, auto_pull, out_shift_right):
            assert assembled.typecode == "H" and auto_pull and not out_shift_right
            divider = 200e6 / frequency
            assert int((int(divider) - divider) * 256) == 0, "it gets a fraction's sign wrong"
            seen.program, seen.hz = list(assembled), 200e6 / int(divider)

        def write(self, words):
            assert words.itemsize == 4
            seen.words += words

        def deinit(self):
            seen.freed = True

    return SimpleNamespace(StateMachine=StateMachine)


def fake_firmware_settings(vcgencmd, config):
    """None stands for a command or a file that is missing."""
    from tczm_linux import core_clock

    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    os.environ["PATH"] = str(folder)
    if vcgencmd is not None:
        (folder / "vcgencmd").write_text(f"#!/bin/sh\necho 'arm_freq=1500\n{vcgencmd}'\n")
        (folder / "vcgencmd").chmod(0o755)
    if config is not None:
        (folder / "config.txt").write_text(config)
    core_clock.CONFIG_FILES = (folder / "config.txt",)


def become_pi(
    model, bufsiz=4096, back_end=True, memory=True, vcgencmd="force_turbo=1", config=None
):
    """Returns a record of what reached the hardware."""
    os.environ.update(BLINKA_FORCEBOARD=f"RASPBERRY_PI_{model}", BLINKA_FORCECHIP="BCM2XXX")
    seen = SimpleNamespace(transfers=[], hz=None, leds={}, frames=[], words=[])
    sys.modules["gpiod"] = mock.MagicMock(__version__="2.3.0", __spec__=mock.Mock())
    sys.modules["gpiod.line"] = mock.MagicMock()
    os.geteuid = lambda: 1000 if memory else 0  # The user id is no guide.
    os.access = lambda path, mode: memory
    fake_firmware_settings(vcgencmd, config)

    from Adafruit_PureIO import spi

    from tczm_linux import spi_bus

    def ioctl(handle, request, argument, *mutate):
        if request == spi.SPI._IOC_MESSAGE:
            address, _, size, *_ = struct.unpack(spi.SPI._IOC_TRANSFER_FORMAT, argument)
            assert size <= bufsiz, "the kernel would refuse this transfer"
            seen.transfers[-7:] = [*seen.transfers[-6:], ctypes.string_at(address, size)]
        elif request == spi.SPI._IOC_WR_MAX_SPEED_HZ[1]:
            (seen.hz,) = struct.unpack("=I", argument)

    nodes = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, nodes)
    spi.ioctl = ioctl
    spi.os = mock.MagicMock(environ={})
    spi.os.open = lambda path, flags: os.open(Path(nodes, Path(path).name), os.O_CREAT)
    spi_bus.BUFSIZ = SimpleNamespace(read_text=lambda: f"{bufsiz}\n")

    from adafruit_blinka import importing
    from adafruit_blinka.agnostic import detector
    from adafruit_blinka.microcontroller.generic_linux import raspberry_pi_pin

    detector.board._pi_rev_code = lambda: "read from /proc/cpuinfo"
    raspberry_pi_pin.Pin._open_chip = mock.MagicMock()
    if back_end:
        seen.ws = sys.modules["_rpi_ws281x"] = fake_ws281x(seen)
        sys.modules["adafruit_rp1pio"] = fake_rp1pio(seen)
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
