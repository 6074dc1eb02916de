"""SPIOutput's bytes, expanded at the clock that each bus really gives."""

import ast
import math
import random
import sys

import pytest
from support.datasheet import SHEETS, faults
from support.pi import on_pi
from support.waves import decode, pulses, random_chip, sample, sigrok, spi_edges

from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.spi import SPIOutput

FRAME = bytes(range(256)) + b"\xff\x01"


def rounds_down(source):
    return lambda hz: source / (2 * math.ceil(source / hz / 2))


CLOCKS = {
    "RP2040": rounds_down(125e6),
    "RP2350": rounds_down(150e6),
    "Espressif": lambda hz: 80e6 / round(80e6 / hz),
    "Atmel SAMD21": lambda hz: 24e6 / (int(24e6 / hz - 0.5) + 1),
    "exact": lambda hz: hz,
}


class FakeSPI:
    def __init__(self, clock):
        self.clock, self.locked, self.writes = clock, False, []

    def try_lock(self):
        was_free, self.locked = not self.locked, True
        return was_free

    def unlock(self):
        self.locked = False

    def configure(self, *, baudrate=100_000, polarity=0, phase=0, bits=8):
        assert self.locked
        self.frequency, self.phase = self.clock(baudrate), phase

    def write(self, data):
        assert self.locked
        self.writes.append(bytes(data))


@pytest.fixture
def send(monkeypatch):
    def send(platform, chip, frame=FRAME, linux=False, **options):
        spi = FakeSPI(CLOCKS[platform])
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            if not linux:
                patch.setitem(sys.modules, "tczm_host.spidev", None)
            output = SPIOutput(spi, **options)
            pixels = Pixels(output, len(frame) // 3, chip=chip, pixel_order="RGB")
        pixels.fill(0xFFFFFF)
        pixels[:] = frame
        assert len(spi.writes) == 2 and not spi.locked
        return spi

    return send


def assert_good(data, hz, chip, sheet, frame=FRAME):
    edges = spi_edges(data, hz)
    assert not faults(edges, sheet)
    assert decode(edges, chip).wire == frame
    assert min(edges[0][0], len(data) * 8e9 / hz - edges[-1][0]) >= sheet.reset_us * 1000


@pytest.mark.parametrize("platform", ["RP2040", "RP2350", "Espressif", "exact"])
@pytest.mark.parametrize("name", SHEETS)
def test_in_window(send, platform, name):
    spi = send(platform, name)
    assert_good(spi.writes[-1], spi.frequency, name, SHEETS[name])
    assert spi.phase == (platform != "exact")


@pytest.mark.parametrize("platform", ["Atmel SAMD21", "exact"])
@pytest.mark.parametrize("name", SHEETS)
def test_a_gap_never_stretches_a_high(send, platform, name):
    spi = send(platform, name, strict=False)
    edges = spi_edges(spi.writes[-1], spi.frequency, gap_ticks=3)
    assert not faults(edges, SHEETS[name]) & {"t0h", "t1h"}
    assert decode(edges, name).wire == FRAME


def test_the_judge_fails_bad_waveforms(send):
    sheet, spi = SHEETS["TX1812RA"], send("RP2040", "TX1812RA")
    assert "t1h" in faults(spi_edges(spi.writes[-1], spi.frequency, gap_ticks=1), sheet)
    assert faults(pulses([FRAME], 312, 703, 1250), sheet) == {"t1h", "t0l", "t1l"}
    assert faults(pulses([FRAME], 300, 600, 900), sheet) == {"period"}
    assert faults(pulses([FRAME], 312, 703, 1250), SHEETS["KTR4018RGBC"]) == {"t0h"}
    assert "period" in faults(pulses([FRAME, FRAME], gap=50_000), sheet)


def test_nothing_fits(send):
    with pytest.raises(ValueError, match="nearest is T0H 292.*T1H 583.*strict=False"):
        send("Atmel SAMD21", "TX1812RA")


def test_esp32_refuses_a_frame_that_it_would_split(send):
    with pytest.raises(ValueError, match="pauses after 4092"):
        send("Espressif", "TX1812RA", bytes(1500))


@pytest.mark.parametrize("seed", range(60))
def test_random_chips_and_frames(send, seed):
    rng = random.Random(seed)
    (chip, sheet), platform = random_chip(rng), rng.choice(list(CLOCKS))
    frame = rng.randbytes(3 * rng.randint(1, 40))
    nearest = send(platform, chip, frame, strict=False)
    assert send(platform, chip, frame, linux=True, strict=False).writes == nearest.writes
    try:
        spi = send(platform, chip, frame)
    except ValueError:
        assert faults(spi_edges(nearest.writes[-1], nearest.frequency), sheet)
    else:
        assert_good(spi.writes[-1], spi.frequency, chip, sheet, frame)


def test_the_bus_is_shared_politely(hardware):
    spi = FakeSPI(CLOCKS["exact"])
    pixels = Pixels(SPIOutput(spi), 1)
    rate, spi.frequency = 1e9 / 114, 1  # Another device has set its own clock.
    pixels.show()
    assert spi.frequency == pytest.approx(rate)
    spi.write = lambda data: 1 / 0
    with pytest.raises(ZeroDivisionError):
        pixels.show()
    assert spi.try_lock()
    with pytest.raises(RuntimeError, match="unlock"):
        pixels.show()
    with pytest.raises(TypeError, match="board.SPI"):
        SPIOutput(hardware.board.D5)


@pytest.mark.parametrize(
    "model, source",
    [("2B", 250e6), ("ZERO_W", 400e6), ("3B", 400e6), ("3B", 250e6), ("4B", 500e6), ("5", 200e6)],
)
def test_pi_through_blinka(model, source):
    program = f"""
        for name in {list(SHEETS)}:
            output = SPIOutput(board.SPI(), gapless={model == "5" or None})
            Pixels(output, 86, chip=name, pixel_order="RGB")[:] = {FRAME}
            print((seen.hz, seen.transfers[-1]))
    """
    for name, line in zip(SHEETS, on_pi(program, model).splitlines(), strict=True):
        hz, data = ast.literal_eval(line)
        assert_good(data, rounds_down(source)(hz), name, SHEETS[name])


def test_pi_5_is_not_assumed_gapless():
    assert "strict=False" in on_pi("Pixels(SPIOutput(board.SPI()), 8)", "5")


@pytest.mark.parametrize(
    "n, bufsiz, result",
    [(300, 4096, "1 transfer"), (1024, 4096, "spidev.bufsiz=16384"), (1024, 16384, "1 transfer")],
)
def test_one_transfer_or_the_bufsiz_to_set(n, bufsiz, result):
    program = f"Pixels(SPIOutput(board.SPI()), {n}).show(); print(len(seen.transfers), 'transfer')"
    assert result in on_pi(program, bufsiz=bufsiz).splitlines()[-1]


def test_sigrok_reads_the_colours(send, tmp_path):
    # sigrok reads a frame's very last bit by the WS2812's 625 ns, so that one is a 0 here.
    spi = send("RP2040", "TX1812RA", bytes.fromhex("34125600ff81aa55fe"))
    sample(spi_edges(spi.writes[-1], spi.frequency), 50e6).tofile(tmp_path / "mosi")
    source = ("-I", "binary:numchannels=1:samplerate=50000000", "-i", tmp_path / "mosi")
    printed = sigrok(*source, "-P", "rgb_led_ws281x:din=0", "-A", "rgb_led_ws281x=rgb")
    assert printed.split()[1::2] == ["#123456", "#ff0081", "#55aafe"]
