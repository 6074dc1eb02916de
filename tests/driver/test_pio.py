"""PIOOutput's program in rp2040-pio-emulator. test_firmware.py adds the real DMA."""

import random

import adafruit_pioasm
import pytest
from conftest import GP, Pin
from support.datasheet import SHEETS, faults
from support.pio import StateMachine
from support.spi import FakeSPI, assert_good, rounds_down
from support.waves import decode, random_chip

from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.exact import ExactOutput
from circuitpython_tczm_pixels.outputs.pio import PIOOutput
from circuitpython_tczm_pixels.outputs.spi import SPIOutput


def waveform(rp2, chip, frames):
    """The edges of the frames, and of the dark one that deinit() sends."""
    output = PIOOutput(rp2.board.D5)
    with Pixels(output, len(frames[0]) // 3, chip=chip, pixel_order="RGB") as pixels:
        for frame in frames:
            pixels[:] = frame
            assert output._machine.queue
    assert output._machine.freed
    return output._machine.edges(rp2.cpu.frequency)[0]


@pytest.mark.parametrize("mhz", [125, 133, 150, 200])
@pytest.mark.parametrize("name", SHEETS)
def test_in_window_and_at_the_speed_of_the_wire(rp2, name, mhz):
    rp2.cpu.frequency, sheet = mhz * 10**6, SHEETS[name]
    frame = bytes.fromhex("00ff5aa5c381")
    edges = waveform(rp2, name, [frame])
    assert not faults(edges, sheet)
    assert decode(edges[:96], name).wire == frame and decode(edges, name).frames == 2
    bit, between = (edges[94][0] - edges[0][0]) / 47, edges[96][0] - edges[94][0]
    best = 1024 * 24 * sheet.period[0] + sheet.reset_us * 1000
    assert best / ((1024 * 24 - 1) * bit + between) >= 0.97


@pytest.mark.parametrize("seed", range(12))
def test_random_chips_and_lengths(rp2, seed):
    rng = random.Random(seed)
    chip, sheet = random_chip(rng)
    frames = [rng.randbytes(3 * (seed % 4 + 1)) for _ in range(3)]
    edges = waveform(rp2, chip, frames)
    assert not faults(edges, sheet)
    count = len(frames[0]) * 16
    assert [decode(edges[: count * i], chip).wire for i in (1, 2, 3)] == frames


def test_the_words_are_what_their_comments_say(rp2):
    output = PIOOutput(rp2.board.D5)
    Pixels(output, 1)
    t = output._fit()
    low, middle = t.ticks - t.one, t.one - t.zero - 1
    source = f"""
        .side_set 1
            out y, 32     side 0
        bit:
            out x, 1      side 0 [{low // 2 - 1}]
            nop           side 0 [{low - low // 2 - 1}]
            jmp !x zero   side 1 [{t.zero - 1}]
            jmp y-- bit   side 1 [{middle}]
            jmp end       side 0
        zero:
            jmp y-- bit   side 0 [{middle}]
        end:
            out null, 8   side 0
            out y, 32     side 0
        reset:
            jmp y-- reset side 0
    """
    assert output._machine.program == list(adafruit_pioasm.assemble(source))


def test_errors(rp2, become_board):
    with pytest.raises(TypeError, match="board.GP0"):
        Pixels(PIOOutput(0), 1)
    become_board("Atmel SAMD21")
    with pytest.raises(RuntimeError, match="RP2040.*SPIOutput"):
        Pixels(PIOOutput(rp2.board.D5), 1)


@pytest.mark.parametrize("mhz", [125, 133, 150, 200])
@pytest.mark.parametrize("name", SHEETS)
def test_every_strand_is_in_window(rp2, name, mhz):
    rng = random.Random(f"{name}{mhz}")
    rp2.cpu.frequency = mhz * 10**6
    lengths = [rng.randint(1, 3) for _ in range(rng.randint(2, 8))]
    output, frame = PIOOutput(GP[2 : 2 + len(lengths)], lengths=lengths), rng.randbytes(72)
    pixels = Pixels(output, sum(lengths), chip=name, pixel_order="RGB")
    pixels[:] = frame = frame[: 3 * sum(lengths)]
    pixels.wait()
    for edges, length in zip(output._machine.edges(mhz * 10**6), lengths, strict=True):
        assert not faults(edges, SHEETS[name]) and pixels.timing.in_window
        assert decode(edges, name).wire == frame[: 3 * length].ljust(3 * max(lengths), b"\0")
        frame = frame[3 * length :]


@pytest.mark.parametrize(
    "pins, n, lengths, message",
    [
        ([GP[0], GP[2]], 4, None, r"consecutive.*\[board.GP0, board.GP1\]"),
        ([GP[11], GP[10], GP[11]], 3, None, r"\[board.GP9, board.GP10, board.GP11\]"),
        (GP[:9], 9, None, "1 to 8 pins"),
        ([], 9, None, "1 to 8 pins"),
        (GP[:2], 5, None, "lengths="),
        (GP[:2], 5, (2, 2), "add up to 5"),
        (GP[:2], 5, (5, 0), "lengths must"),
        (GP[:2], 5, 5, "lengths must"),
    ],
)
def test_bad_strands(rp2, pins, n, lengths, message):
    with pytest.raises(ValueError, match=message):
        Pixels(PIOOutput(pins, lengths=lengths), n)


@pytest.mark.parametrize("pin", [GP[0], GP[:2]])
def test_exact_picks_pio(rp2, pin):
    pixels = Pixels(pin, 4, chip="tx1812zm", exact=True)
    assert isinstance(pixels.pin, PIOOutput)
    assert str(pixels.timing).endswith("bit 912 ns: inside the TX1812ZM windows")


def test_no_dma_channel(rp2, monkeypatch):
    def background_write(*buffers, **options):
        raise OSError(5)

    monkeypatch.setattr(StateMachine, "background_write", background_write)
    pixels = Pixels(GP[0], 1, exact=True)
    with pytest.raises(RuntimeError, match="No DMA channel.*deinit"):
        pixels.show()


@pytest.mark.parametrize("n, frames", [(2, 16), (100, 4), (224, 2), (230, 1)])
def test_the_cycle_repeats_at_100_hz_or_is_not_used(rp2, n, frames):
    pixels = Pixels(GP[0], n, exact=True, dither=True, dimmer=0.3)
    pixels.fill(0x010101)
    machine = pixels.pin._machine
    assert len(machine.queue[0]) == frames * (2 + -(-3 * n // 4))
    assert bool(machine.loop) == (frames > 1)
    pixels.dimmer = 1
    assert not machine.loop, "with nothing to round, one frame does"


def test_exact_powers_the_boards_own_pixels(rp2):
    rp2.board.NEOPIXEL_POWER = Pin("POWER")
    with Pixels(rp2.board.NEOPIXEL, 1, exact=True):
        assert rp2.claimed["POWER"].value is True
    assert not rp2.claimed


@pytest.mark.parametrize("pins", [GP[0], GP[:3]])
@pytest.mark.parametrize("name", SHEETS)
def test_inverted_it_idles_high_and_is_in_window(rp2, name, pins):
    pixels = Pixels(ExactOutput(pins, invert=True), 3, chip=name, pixel_order="RGB")
    pixels[:] = frame = bytes.fromhex("00ff5aa5c381123457")
    pixels.wait()
    sent = b""
    for edges in pixels.pin._machine.edges(rp2.cpu.frequency):
        after_the_shifter = [(time, 1 - level) for time, level in edges]
        assert not faults(after_the_shifter, SHEETS[name])  # It also starts and ends low.
        sent += decode(after_the_shifter, name).wire
    assert sent == frame


@pytest.mark.parametrize("options", [{}, {"dither": True, "dimmer": 1}])
@pytest.mark.parametrize("mhz", [48, 200])
def test_it_follows_the_cpus_clock(rp2, mhz, options):
    pixels = Pixels(GP[0], 2, exact=True, **options)
    pixels.fill(1)
    before = pixels.pin._machine
    rp2.cpu.frequency = mhz * 10**6
    timing = pixels.timing
    pixels.fill(0x0F0F0F)
    pixels.wait()
    (edges,) = pixels.pin._machine.edges(mhz * 10**6)
    assert before.freed and decode(edges, "TX1812RA").wire == b"\x0f" * 6
    assert not faults(edges, SHEETS["TX1812RA"])
    assert timing.in_window and timing.t0h == round(edges[1][0] - edges[0][0])


def test_a_clock_that_fits_nothing_is_refused_until_it_is_put_back(rp2):
    pixels = Pixels(GP[0], 2, exact=True)
    rp2.cpu.frequency = 8_000_000
    assert pixels.timing.in_window is False
    with pytest.raises(ValueError, match="No timing of this PIOOutput"):
        pixels.fill(1)
    assert not pixels.pin._machine.queue
    rp2.cpu.frequency = 125_000_000
    pixels.deinit()
    assert pixels.pin._machine.freed


def test_spi_follows_its_clock_too(rp2):
    spi = FakeSPI(rounds_down(125e6))
    pixels = Pixels(SPIOutput(spi), 1, chip="ktr4018")
    spi.clock = rounds_down(48e6)  # Where setting cpu.frequency leaves it.
    assert pixels.timing.t0h == 375
    pixels.fill(0x010203)
    assert_good(spi.writes[-1], spi.frequency, "KTR4018RGBC", SHEETS["KTR4018RGBC"], b"\2\1\3")
