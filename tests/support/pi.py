"""Runs a program on a Raspberry Pi whose packages are real, and reads what reached its pins.

Blinka detects its board once, so each program has a process of its own. A Pi 0 to 4 needs gcc and
rpi_ws281x. A Pi 5 needs qemu-user-static, gcc-aarch64-linux-gnu, and a run of .ci/arm-python.
"""

import atexit
import functools
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import textwrap
from collections import deque
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pioemu
import pytest

from support.command import ROOT
from support.waves import decode, spi_edges

ARM = ROOT / "build/arm"
REVISIONS = {"ZERO_W": "9000c1", "2B": "a01041", "3B": "a02082", "4B": "c03111", "5": "c04170"}
PWM_CHANNELS = ((12, 18), (13, 19))


def _need(is_there, what):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this needs {what}")


@functools.cache
def _kernel(compiler):
    _need(sys.platform == "linux" and shutil.which(compiler), compiler)
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    source = Path(__file__).with_name("pi_kernel.c")
    subprocess.run([compiler, "-shared", "-fPIC", "-O1", "-o", folder / "k.so", source], check=True)
    return str(folder / "k.so")


def python_on(model, log, packages=True, deny=False, blocks=False, bit_ns=930):
    """The command and the environment for a Pi's Python.

    :param packages: Whether the program uses the Pi's C packages.
    :param deny: Refuse /dev/mem and /dev/pio0.
    :param blocks: Have a PIO write block, as in older kernels.
    """
    env = os.environ | {"PI_LOG": str(log), "PI_REVISION": REVISIONS[model]}
    env |= {"PI_BIT_NS": str(bit_ns), "PYTHONPATH": os.pathsep.join([str(ROOT), f"{ROOT}/tests"])}
    env |= {name: "1" for name, is_on in (("PI_DENY", deny), ("PI_BLOCKS", blocks)) if is_on}
    if not packages:
        return [sys.executable], env
    if model != "5":
        _need(find_spec("_rpi_ws281x"), "rpi_ws281x")
        return [sys.executable], env | {"LD_PRELOAD": _kernel("gcc")}
    _need(shutil.which("qemu-aarch64-static") and (ARM / "ready").exists(), "qemu and build/arm")
    env["PYTHONPATH"] += f":{ARM}/site:{sysconfig.get_path('purelib')}"
    preload = f"LD_PRELOAD={_kernel('aarch64-linux-gnu-gcc')}"
    root = str(ARM / "root")
    return ["qemu-aarch64-static", "-L", root, "-E", preload, f"{root}/usr/bin/python3"], env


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


def _dma_frames(fields, crystal_hz):
    start, end, divider, kind, pins, data = fields
    words = np.frombuffer(bytes.fromhex(data), "<u4").astype(">u4")
    channels = (
        [((21,), words)]
        if kind == "pcm"
        else zip(PWM_CHANNELS, (words[::2], words[1::2]), strict=True)
    )
    for gpios, stream in channels:
        for gpio in gpios:
            if int(pins) >> gpio & 1 and stream.any():
                edges = functools.partial(spi_edges, stream.tobytes(), crystal_hz / int(divider))
                yield gpio, Frame(int(start), int(end), edges)


def _pio_edges(clkdiv, execctrl, shiftctrl, pc, program, data):
    clkdiv, execctrl, shiftctrl, pc = map(int, (clkdiv, execctrl, shiftctrl, pc))
    is_optional = bool(
        execctrl >> 30 & 1
    )  # Then a second side-set bit says whether to set the pin.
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
    edges, level = [], 0
    for before, after in steps:
        if (after.pin_values & 2 or not is_optional) and after.pin_values & 1 != level:
            level = 1 - level
            edges.append((before.clock * 5 * clkdiv / 65536, level))
    return edges + [(after.clock * 5 * clkdiv / 65536, 0)] * level  # The next wait sets it low.


@dataclass
class Run:
    status: int
    printed: str
    frames: dict  # For each GPIO. SPI's are on 10.
    faults: list

    def wires(self, gpio):
        return [frame.wire for frame in self.frames[gpio]]

    def is_dark(self, gpio):
        return not any(self.frames[gpio][-1].wire)


def _read_log(text, model):
    frames, faults, held = {}, [], 0
    for kind, *fields in map(str.split, text.splitlines()):
        found = []
        if kind == "dma":
            found = _dma_frames(fields, 54e6 if model == "4B" else 19.2e6)
        elif kind == "pio":
            edges = functools.partial(_pio_edges, *fields[3:])
            found = [(int(fields[2]), Frame(int(fields[0]), int(fields[1]), edges))]
        elif kind == "spi":
            edges = functools.partial(spi_edges, bytes.fromhex(fields[1]), int(fields[0]))
            found = [(10, Frame(0, 0, edges))]
        elif kind == "exit":
            exit_time = int(fields[0])
        held += (kind == "alloc") - (kind == "free")
        faults += [" ".join(fields)] * (kind == "fault")
        for gpio, frame in found:
            frames.setdefault(gpio, []).append(frame)
    if "\nexit" in text and any(sent[-1].end > exit_time for sent in frames.values()):
        faults.append("the program ended in mid-frame")
    return frames, faults + ["the GPU's memory was not freed"] * bool(held)


def run_on_pi(program, model="4B", first="", **settings):
    """:param first: What runs before the library is imported."""
    hardware = {
        key: settings.pop(key)
        for key in ("packages", "deny", "blocks", "bit_ns")
        if key in settings
    }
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
        log = Path(folder, "log")
        python, env = python_on(model, log, **hardware)
        done = subprocess.run(
            [*python, "-c", source], env=env, capture_output=True, text=True, timeout=120
        )
        return Run(done.returncode, done.stdout + done.stderr, *_read_log(log.read_text(), model))


def on_pi(program, model="4B", **settings):
    """What a program that uses only SPI prints."""
    return run_on_pi(program, model, packages=False, **settings).printed
