"""The board's copy of the library on real CircuitPython, in the rp2040py emulator.

Programs here never call time.sleep() while PIO sends: the emulator stops PIO as the CPU sleeps.
"""

import random
import textwrap
from pathlib import Path

import adafruit_led_animation
import numpy as np
import pytest
from adafruit_led_animation.animation.comet import Comet
from support import cases
from support.datasheet import SHEETS, estimate
from support.pico import MPY_CROSS, UF2, BoardError, Pico
from support.waves import decode

from circuitpython_tczm_pixels import Pixels
from tczm_host.chain import VirtualChain, colors_of

pytestmark = pytest.mark.skipif(
    not UF2, reason="set TCZM_PICO_UF2 to a CircuitPython UF2 for the Raspberry Pi Pico"
)
IMPORTS = """
import board, busio, gc, time
from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.pio import PIOOutput
from circuitpython_tczm_pixels.outputs.spi import SPIOutput
"""


@pytest.fixture(scope="module")
def booted():
    folder = Path(adafruit_led_animation.__file__).parent
    names = ["__init__", "color", "animation/__init__", "animation/comet", "animation/sparkle"]
    files = {f"{folder.name}/{n}.py": (folder / f"{n}.py").read_bytes() for n in names}
    pico = Pico(UF2)
    pico.install(files | {"cases.py": Path(cases.__file__).read_bytes()})
    return pico


@pytest.fixture
def pico(booted):
    booted.restart()
    booted.run(IMPORTS)
    return booted


def frames_in(edges, n, chip="TX1812RA"):
    """Each frame's bytes. Two frames with no full reset between them would count as one."""
    size = n * 48
    assert decode(edges, chip).frames * size == len(edges)
    return [decode(edges[i : i + size], chip).wire for i in range(0, len(edges), size)]


def test_user_cases(pico):
    program = """
        import cases
        for name in cases.NAMES:
            getattr(cases, name)(cases.recording(Pixels))
            print(repr(name))
    """
    assert pico.values(program) == cases.NAMES


def test_one_colour_into_a_slice_is_refused_by_the_firmware(pico):
    with pytest.raises(BoardError, match="Unmatched number of items"):
        pico.run("Pixels(board.GP0, 4)[::2] = (255, 0, 0)")


@pytest.mark.parametrize("output", ["board.GP0", "PIOOutput(board.GP0)"])
def test_comet_from_the_pins_edges(pico, output):
    edges = pico.record(0)
    drawn = pico.values(f"""
        from adafruit_led_animation.animation.comet import Comet
        pixels = Pixels({output}, 7)
        comet = Comet(pixels, 0, (200, 40, 90), tail_length=4)
        for _ in range(8):
            comet.animate()
            print(pixels)
        pixels.deinit()
    """)
    shown = [colors_of(frame, "GRB") for frame in frames_in(edges, 7)]
    assert shown == [*drawn, [(0, 0, 0)] * 7]
    chain = VirtualChain()
    comet = Comet(Pixels(chain, 7), 0, (200, 40, 90), tail_length=4)
    for colors in drawn:
        comet.animate()
        # The effect works out its tail in the board's short floats.
        assert np.abs(np.subtract(colors, chain.colors)).max() <= 1
    assert any(map(any, chain.colors))


@pytest.mark.parametrize("name", SHEETS)
def test_pio_frames_back_to_back(pico, name):
    edges, sheet = pico.record(0), SHEETS[name]
    pico.run(f"""
        with Pixels(PIOOutput(board.GP0), 41, chip="{name}") as pixels:
            for level in 0x0F, 0xF0, 0x55:
                pixels.fill((level, level, level))
    """)
    assert frames_in(edges, 41, name) == [bytes([level]) * 123 for level in (0x0F, 0xF0, 0x55, 0)]
    # The emulator moves an edge by a few cycles, so only means are exact here.
    highs = [edges[i + 1][0] - edges[i][0] for i in range(0, 41 * 48, 2)]
    for window, half in (sheet.t0h, sorted(highs)[:492]), (sheet.t1h, sorted(highs)[492:]):
        assert window[0] < sum(half) / 492 < window[1]
    bit = (edges[41 * 48 - 2][0] - edges[0][0]) / (41 * 24 - 1)
    assert sheet.period[0] <= bit <= sheet.period[0] / 0.97


def test_pio_show_returns_while_the_frame_is_sent(pico):
    program = """
        pixels = Pixels(PIOOutput(board.GP0), 300)
        start = time.monotonic_ns()
        pixels.show()
        print(time.monotonic_ns() - start)
        pixels.deinit()
    """
    assert pico.values(program)[0] < 300 * 24 * 910 / 4  # Emulated time, the same in every run.


def test_state_machines_run_out_and_come_back(pico):
    pico.run("strips = [Pixels(PIOOutput(getattr(board, f'GP{i}')), 2) for i in range(8)]")
    with pytest.raises(BoardError, match="No PIO state machine"):
        pico.run("Pixels(PIOOutput(board.GP8), 2)")
    edges = pico.record(8)
    pico.run("strips[0].deinit(); Pixels(PIOOutput(board.GP8), 2).deinit()")
    assert frames_in(edges, 2) == [bytes(6)]


def test_spi_takes_the_clock_that_the_firmware_gives(pico):
    program = """
        spi = busio.SPI(board.GP2, board.GP3)
        Pixels(SPIOutput(spi), 2).fill(255)
        print(spi.frequency, ",", spi.try_lock())
    """
    assert pico.values(program) == [(125_000_000 // 38, True)]


@pytest.mark.parametrize("n", [8, 120], ids=["plain", "ulab"])
def test_limit_and_correction_through_c_auto_write_and_pixelmap(pico, n):
    options = {"gamma": 2.2, "white_balance": True, "max_milliamps": n * 4}
    edges = pico.record(0)
    pico.run(f"""
        import _pixelmap
        pixels = Pixels(board.GP0, {n}, **{options})
        pixels.fill((255, 200, 180))
        halves = _pixelmap.PixelMap(pixels, (tuple(range({n // 2})), tuple(range({n // 2}, {n}))))
        halves[1] = (90, 255, 10)
        halves.show()
        assert pixels[0] == (255, 200, 180)
    """)
    chain = VirtualChain()
    pixels = Pixels(chain, n, **options)
    pixels.fill((255, 200, 180))
    first = chain.wire
    pixels[n // 2 :] = [(90, 255, 10)] * (n // 2)
    frames = frames_in(edges, n)
    assert (frames[0], frames[-1]) == (first, chain.wire)
    assert all(n * 3.8 <= estimate(frame, SHEETS["TX1812RA"]) <= n * 4 for frame in frames)


@pytest.mark.parametrize("gamma", [None, 0.7, 1.6, 2.2, 2.8])
def test_ulab_gives_the_same_bytes_as_linux(pico, gamma, capsys):
    colors = bytes(range(256)) * 3 + random.Random(1).randbytes(30)
    program = textwrap.dedent(f"""
        strip, frames = cases.recording(Pixels)(266, gamma={gamma}, white_balance=(1, 0.6, 0.3))
        strip[:] = {colors}
        for budget in 700, 150, 81:
            strip.max_milliamps = budget
        print(type(strip._stage._frames).__name__, frames)
    """)
    exec(program, {"cases": cases, "Pixels": Pixels})
    expected = capsys.readouterr().out
    assert pico.run("import cases" + program).split() == expected.split()
    assert expected.startswith("ArrayFrames")


@pytest.mark.parametrize(
    "call, message",
    [
        ("Pixels(5, 3)", "Pin"),
        ("Pixels(board.GP0, 2.5)", "n must"),
        ("Pixels(board.GP0, 3, chip='x')", "TX1812RA"),
        ("Pixels(board.GP0, 3, pixel_order='GR')", "pixel_order"),
        ("Pixels(board.GP0, 100, max_milliamps=5)", "at least 30:"),
        ("Pixels(board.GP0, 3, white_balance='yes')", "white_balance"),
        ("Pixels(PIOOutput(5), 3)", "board.GP0"),
    ],
)
def test_errors_leave_the_pin_free(pico, call, message):
    with pytest.raises(BoardError, match=message):
        pico.run(call)
    pico.run("Pixels(board.GP0, 1)")


@pytest.mark.skipif(not MPY_CROSS, reason="set TCZM_MPY_CROSS to CircuitPython's mpy-cross")
def test_a_plain_strip_fits_in_6_kb_of_heap(booted):
    booted.restart()
    assert booted.heap_for("circuitpython_tczm_pixels") <= 6 * 1024
