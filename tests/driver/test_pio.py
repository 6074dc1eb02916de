"""PIOOutput's program in rp2040-pio-emulator. test_firmware.py adds the real DMA."""

import random
import sys
from types import SimpleNamespace

import adafruit_pioasm
import pytest
from conftest import Pin
from support.datasheet import SHEETS, faults
from support.pio import StateMachine, bit_transpose
from support.waves import decode, random_chip

from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs import pio
from circuitpython_tczm_pixels.outputs.pio import PIOOutput

GP = [Pin(f"GP{number}") for number in range(12)]


@pytest.fixture
def rp2(hardware, monkeypatch, become_board):
    def pins_are_sequential(pins):
        return all(GP.index(pin) == GP.index(pins[0]) + 1 for pin in pins[1:])  # As 10.2.1 does.

    become_board("RP2040")
    rp2pio = SimpleNamespace(StateMachine=StateMachine, pins_are_sequential=pins_are_sequential)
    monkeypatch.setitem(sys.modules, "rp2pio", rp2pio)
    monkeypatch.setitem(sys.modules, "bitops", SimpleNamespace(bit_transpose=bit_transpose))
    monkeypatch.setattr(pio, "_open_outputs", [])
    microcontroller = hardware.modules["microcontroller"]
    microcontroller.pin = SimpleNamespace(**{f"GPIO{n}": pin for n, pin in enumerate(GP)})
    hardware.cpu = microcontroller.cpu
    hardware.cpu.frequency = 125_000_000
    return hardware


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
