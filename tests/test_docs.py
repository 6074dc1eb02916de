"""The manual's code runs, and its outputs and tables are the product's."""

import re
import textwrap

import pytest
from support.command import ROOT, tczm
from support.waves import pulses, sample, sigrok

from tczm_host.datasheets import DATASHEETS

PAGES = [ROOT / "README.rst", *sorted((ROOT / "docs").glob("*.rst"))]


def blocks(language):
    pattern = rf"code-block:: {language}\n\n((?:    .*\n|\n)+)"
    return [
        pytest.param(textwrap.dedent(block).strip(), id=page.stem)
        for page in PAGES
        for block in re.findall(pattern, page.read_text("utf-8"))
    ]


def write_strip_capture(folder):
    """Three frames with the RP2040's neopixel_write timing."""
    frames = [bytes.fromhex("34125600ff8155aafe") * 20] * 3
    sample(pulses(frames, 312, 703, 1250, gap=1_200_000), 24e6).tofile(folder / "raw")
    source = ("-I", "binary:numchannels=2:samplerate=24000000", "-i", folder / "raw")
    sigrok(*source, "-C", "0=D0,1=D1", "-o", folder / "strip.sr")


@pytest.mark.parametrize("source", blocks("python"))
def test_code_sample(source, tmp_path):
    (tmp_path / "code.py").write_text(source)
    done = tczm("run", tmp_path, "--seconds", 0.2)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("session", blocks("console"))
def test_printed_output(session, tmp_path):
    command, expected = session.split("\n", 1)
    if "strip.sr" in command:
        write_strip_capture(tmp_path)
    arguments = command.replace("examples/", f"{ROOT}/examples/").split()[2:]
    printed = tczm(*arguments, cwd=tmp_path).stdout.strip("\n")
    assert re.fullmatch(".*".join(map(re.escape, expected.split("\n...\n"))), printed, re.S), (
        printed
    )


def test_pinout_drawing():
    drawing = (ROOT / "docs/pinouts.svg").read_text()
    pins = [pin for sheet in DATASHEETS.values() for pin in sheet.pins or ()]
    assert re.findall(">(VDD|GND|DIN|DO)<", drawing) == pins
