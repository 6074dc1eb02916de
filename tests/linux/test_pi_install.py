"""The [pi] extra as each Pi OS resolves it, and the systemd unit."""

import re
import runpy
import shutil
import subprocess
from unittest import mock

import pytest
from packaging.requirements import Requirement
from support.command import ROOT

NEOPIXEL, RP1PIO = "Adafruit-Blinka-Raspberry-Pi5-Neopixel", "adafruit-blinka-raspberry-pi5-rp1pio"


def chosen(extra, machine, kernel, python):
    with mock.patch("setuptools.setup") as setup:
        runpy.run_path(str(ROOT / "setup.py"))
    system = {"sys_platform": "linux", "platform_machine": machine, "python_version": python}
    system["platform_release"] = f"6.12.47+rpt-rpi-{kernel}"
    wanted = map(Requirement, setup.call_args.kwargs["extras_require"][extra])
    return {each.name for each in wanted if each.marker.evaluate(system)}


@pytest.mark.parametrize("python", ["3.10", "3.11", "3.13", "3.14"])
@pytest.mark.parametrize(
    "machine, kernel",
    [("armv6l", "v6"), ("armv7l", "v7"), ("aarch64", "v8"), ("aarch64", "2712")],
)
def test_each_pi_gets_only_what_it_can_install(machine, kernel, python):
    names, has_wheels = chosen("pi", machine, kernel, python), python in ("3.11", "3.13")
    assert {"gpiod", "Adafruit-Blinka-Raspberry-Pi-PWM"} <= names
    assert ("rpi_ws281x" in names) == (kernel != "2712")
    # The v8 kernel may be under a 32-bit system, which has a wheel of only the first.
    assert (NEOPIXEL in names) == (has_wheels and machine == "aarch64")
    assert (RP1PIO in names) == (has_wheels and kernel == "2712")


def test_a_pi_5_with_another_kernel_can_ask_and_a_desk_gets_nothing():
    assert {NEOPIXEL, RP1PIO} <= chosen("pi5", "aarch64", "v8", "3.12")
    assert not chosen("pi", "x86_64", "2712", "3.12")


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    unit = (ROOT / "examples/tczm-pixels.service").read_text()
    python, program = re.search("^ExecStart=(.*) (.*)$", unit, re.M).groups()
    assert program.endswith("examples/tczm_pixels_service.py")
    (tmp_path / "a.service").write_text(unit.replace(python, "/bin/true"))
    command = ["systemd-analyze", "verify", tmp_path / "a.service"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "a.service" not in done.stderr
