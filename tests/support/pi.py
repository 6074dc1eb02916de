"""Runs a program on a Raspberry Pi whose packages are real, and reads what reached its pins.

Blinka detects its board once, so each program has a process of its own. A Pi 0 to 4 needs gcc,
gpiod and rpi_ws281x. A Pi 5 needs qemu-user-static, gcc-aarch64-linux-gnu, and a run of
.ci/arm-python.
"""

import atexit
import functools
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import textwrap
import threading
import zlib
from collections import deque
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from subprocess import PIPE

import numpy as np
import pioemu
import pytest

from support.command import ROOT
from support.datasheet import SHEETS, faults as datasheet_faults
from support.waves import decode, spi_edges

ARM, CACHE = ROOT / "build/arm", ROOT / "build/pi"
REVISIONS = {"ZERO_W": "9000c1", "2B": "a01041", "3B": "a02082", "4B": "c03111", "5": "c04170"}
PWM_CHANNELS = ((12, 18), (13, 19))


def need(is_there, what):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this needs {what}")


@functools.cache
def _kernel(compiler):
    """Built once for each version of its source. Several test processes may race to do it."""
    need(sys.platform == "linux" and shutil.which(compiler), compiler)
    source = Path(__file__).with_name("pi_kernel.c")
    built = CACHE / f"{compiler}-{zlib.crc32(source.read_bytes()):x}.so"
    if not built.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        mine = built.with_suffix(f".{os.getpid()}")
        subprocess.run([compiler, "-shared", "-fPIC", "-O1", "-o", mine, source], check=True)
        mine.replace(built)
    return str(built)


def python_for(is_arm):
    """The command and the environment for a Python on the stand-in kernel."""
    env = os.environ | {"PYTHONPATH": f"{ROOT}:{ROOT}/tests", "PYTHONUNBUFFERED": "1"}
    if not is_arm:
        need(find_spec("_rpi_ws281x") and find_spec("gpiod"), "rpi_ws281x and gpiod")
        return [sys.executable], env | {"LD_PRELOAD": _kernel("gcc")}
    need(shutil.which("qemu-aarch64-static") and (ARM / "site/gpiod").exists(), "qemu, build/arm")
    env["PYTHONPATH"] += f":{ARM}/site:{sysconfig.get_path('purelib')}"
    preload = f"LD_PRELOAD={_kernel('aarch64-linux-gnu-gcc')}"
    root = str(ARM / "root")
    return ["qemu-aarch64-static", "-L", root, "-E", preload, f"{root}/usr/bin/python3"], env


def kernel_settings(model, folder, deny=False, blocks=False, bit_ns=930, dma_taken=0):
    """The environment that pi_kernel.c reads.

    :param deny: Refuse /dev/mem and /dev/pio0.
    :param blocks: Have a PIO write block, as in older kernels.
    :param dma_taken: How many of a Pi 5's DMA channels its drivers hold. SPI holds two.
    """
    for channel in range(8 if model == "5" else 0):
        Path(folder, f"1f00188000.dma/dma/dma2chan{channel}").mkdir(parents=True)
    env = {"PI_FOLDER": folder, "PI_LOG": f"{folder}/log", "PI_REVISION": REVISIONS[model]}
    env |= {"PI_BIT_NS": str(bit_ns), "PI_DMA_TAKEN": str(dma_taken)}
    return env | {name: "1" for name, is_on in (("PI_DENY", deny), ("PI_BLOCKS", blocks)) if is_on}


@functools.cache
def _server(is_arm):
    python, env = python_for(is_arm)
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # Or compiling would be most of each start.
    env["PYTHONPYCACHEPREFIX"] = str(CACHE)
    command = [*python, "-m", "support.pi_server"]
    server = subprocess.Popen(command, env=env, stdin=PIPE, stdout=PIPE, text=True)
    atexit.register(server.communicate)
    return server


def _run(source, settings, is_arm):
    server = _server(is_arm)
    print(json.dumps([source, settings]), file=server.stdin, flush=True)
    timeout = threading.Timer(120, os.kill, [int(server.stdout.readline()), signal.SIGKILL])
    timeout.start()
    try:
        return int(server.stdout.readline())
    finally:
        timeout.cancel()


@dataclass
class Frame:
    start: int
    end: int
    read_edges: object  # Slow, so it is called only for the frames that a test looks at.

    @functools.cached_property
    def edges(self):
        return self.read_edges()

    @property
    def wire(self):
        return decode(self.edges, "tx1812ra").wire

    def through_an_inverter(self):
        return Frame(self.start, self.end, lambda: [(at, 1 - level) for at, level in self.edges])


def _serial_edges(data, hz, is_inverted):
    return [(time, level ^ is_inverted) for time, level in spi_edges(data, hz)]


def _dma_frames(fields, crystal_hz):
    start, end, divider, kind, pins, inverted, data = fields
    words = np.frombuffer(bytes.fromhex(data), "<u4").astype(">u4")
    channels = (
        [((21,), words)]
        if kind == "pcm"
        else zip(PWM_CHANNELS, (words[::2], words[1::2]), strict=True)
    )
    for gpios, stream in channels:
        for gpio in gpios:
            if int(pins) >> gpio & 1 and stream.any():
                hz, is_inverted = crystal_hz / int(divider), int(inverted) >> gpio & 1
                edges = functools.partial(_serial_edges, stream.tobytes(), hz, is_inverted)
                yield gpio, Frame(int(start), int(end), edges)


def _pio_edges(rest, clkdiv, execctrl, shiftctrl, pc, program, data):
    clkdiv, execctrl, shiftctrl, pc = map(int, (clkdiv, execctrl, shiftctrl, pc))
    is_optional = bool(execctrl >> 30 & 1)  # Then a second side-set bit says whether to set it.
    assert shiftctrl >> 17 & 1 and execctrl >> 7 & 31 == pc
    threshold = shiftctrl >> 25 & 31 or 32
    words = np.frombuffer(bytes.fromhex(data), "<u4").tolist()
    steps = pioemu.emulate(
        np.frombuffer(bytes.fromhex(program), ">u2").tolist(),
        stop_when=lambda _, state: (
            not (state.program_counter or state.transmit_fifo)
            and state.output_shift_register.counter >= threshold
        ),
        initial_state=pioemu.State(pin_directions=3, transmit_fifo=deque(words)),
        auto_pull=True,
        pull_threshold=threshold,
        shift_osr_right=bool(shiftctrl >> 19 & 1),
        side_set_count=1 + is_optional,
    )
    edges, level = [], rest
    for before, after in steps:
        if (after.pin_values & 2 or not is_optional) and after.pin_values & 1 != level:
            level = 1 - level
            edges.append((before.clock * 5 * clkdiv / 65536, level))
    if level and not is_optional:  # The next wait sets it low.
        edges.append((after.clock * 5 * clkdiv / 65536, 0))
    return edges


@dataclass
class Run:
    status: int
    printed: str
    frames: dict  # For each GPIO. SPI's are on 10.
    faults: list
    rests: dict  # For each GPIO, each (time, level) at which it came to rest: "0", "1" or "z".

    def levels(self, gpio, start=0, end=math.inf):
        """Those at which the pin rested between two times, in order."""
        before = [level for time, level in self.rests.get(gpio, ()) if time <= start][-1:]
        return "".join(before + [level for time, level in self.rests[gpio] if start < time < end])

    def wires(self, gpio):
        return [frame.wire for frame in self.frames[gpio]]

    def is_dark(self, gpio):
        return not any(self.frames[gpio][-1].wire)


def _read_log(text, model):
    frames, faults, rests, held = {}, [], {}, 0
    for kind, *fields in map(str.split, text.splitlines()):
        found = []
        if kind == "dma":
            found = _dma_frames(fields, 54e6 if model == "4B" else 19.2e6)
        elif kind == "pio":
            rest = rests[int(fields[2])][-1][1]
            edges = functools.partial(_pio_edges, int(rest), *fields[3:])
            found = [(int(fields[2]), Frame(int(fields[0]), int(fields[1]), edges))]
        elif kind == "spi":
            edges = functools.partial(spi_edges, bytes.fromhex(fields[1]), int(fields[0]))
            found = [(10, Frame(0, 0, edges))]
        elif kind == "rest":
            rests.setdefault(int(fields[1]), []).append((int(fields[0]), fields[2]))
        elif kind == "exit":
            exit_time = int(fields[0])
        held += (kind == "alloc") - (kind == "free")
        faults += [" ".join(fields)] * (kind == "fault")
        for gpio, frame in found:
            frames.setdefault(gpio, []).append(frame)
    if "\nexit" in text and any(sent[-1].end > exit_time for sent in frames.values()):
        faults.append("the program ended in mid-frame")
    return frames, faults + ["the GPU's memory was not freed"] * bool(held), rests


def run_on_pi(program, model="4B", first="", packages=True, **settings):
    """:param first: What runs before the library is imported.
    :param packages: Whether the program uses a Pi 5's own packages, which need emulating.
    """
    names = {"deny", "blocks", "bit_ns", "dma_taken"} & set(settings)
    hardware = {name: settings.pop(name) for name in names}
    prelude = f"""
        from support.inside_pi import become_pi, during_transfer
        seen = become_pi({model!r}, **{settings!r})
        import atexit, os, signal, sys, threading, time
        import board
        from circuitpython_tczm_pixels import Pixels
        from circuitpython_tczm_pixels.outputs.spi import SPIOutput
    """
    source = "".join(map(textwrap.dedent, (first + "\n", prelude, program)))
    with tempfile.TemporaryDirectory() as folder:
        status = _run(source, kernel_settings(model, folder, **hardware), packages and model == "5")
        printed, log = (Path(folder, name).read_text() for name in ("printed", "log"))
    return Run(status, printed, *_read_log(log, model))


def on_pi(program, model="4B", **settings):
    """What a program that uses only SPI prints."""
    return run_on_pi(program, model, packages=False, **settings).printed


def clean(program, model="4B", **settings):
    run = run_on_pi(program, model, **settings)
    assert (run.status, run.faults) == (0, []), run.printed
    return run


def assert_exact(frame, name, data):
    # rpi_ws281x's bit is three ticks, which the KTR's sheet allows at its shortest.
    sheet = SHEETS[name]._replace(period=(650, 1850)) if "KTR" in name else SHEETS[name]
    assert not datasheet_faults(frame.edges, sheet) and decode(frame.edges, name).wire == data
