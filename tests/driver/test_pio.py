"""PIOOutput's program in rp2040-pio-emulator. test_firmware.py adds the real DMA."""

import random
import struct
import sys
from collections import deque
from types import SimpleNamespace

import adafruit_pioasm
import pioemu
import pytest
from support.datasheet import SHEETS, faults
from support.waves import decode, random_chip

from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.pio import PIOOutput


class StateMachine:
    """rp2pio's edge. DMA reads a buffer late, so one that is changed in flight shows as torn."""

    def __init__(self, program, *, frequency, first_sideset_pin, auto_pull, out_shift_right):
        self.program, self.frequency = list(program), frequency
        self.options = {"auto_pull": auto_pull, "shift_osr_right": out_shift_right}
        self.words, self.in_flight, self.polls, self.freed = [], None, 0, False

    def background_write(self, once, *, swap):
        assert self.in_flight is None and once.itemsize == 4 and swap
        self.in_flight, self.polls = once, 3

    @property
    def writing(self):
        self.polls -= 1
        if self.polls == 0:
            self.words += struct.unpack(f">{len(self.in_flight)}I", self.in_flight)
            self.in_flight = None
        return self.polls > 0

    def clear_txstall(self):
        self.txstall = self.in_flight is None

    def deinit(self):
        self.freed = self.txstall

    def edges(self, cpu_hz):
        """Run the program, with the divider that the firmware would set and its jitter."""
        divider = cpu_hz * 256 // self.frequency
        divider += cpu_hz * 256 % divider > 0
        start = pioemu.State(pin_directions=1, transmit_fifo=deque(self.words))

        def idle(_, state):
            unread = state.transmit_fifo or state.output_shift_register.counter < 32
            return state.program_counter == 0 and not unread

        steps = pioemu.emulate(
            self.program, stop_when=idle, initial_state=start, side_set_count=1, **self.options
        )
        return [
            (before.clock * divider // 256 * 1e9 / cpu_hz, after.pin_values)
            for before, after in steps
            if before.pin_values != after.pin_values
        ]


@pytest.fixture
def rp2(hardware, monkeypatch):
    monkeypatch.setitem(sys.modules, "rp2pio", SimpleNamespace(StateMachine=StateMachine))
    hardware.cpu = hardware.modules["microcontroller"].cpu
    hardware.cpu.frequency = 125_000_000
    return hardware


def waveform(rp2, chip, frames):
    """The edges of the frames, and of the dark one that deinit() sends."""
    output = PIOOutput(rp2.board.D5)
    with Pixels(output, len(frames[0]) // 3, chip=chip, pixel_order="RGB") as pixels:
        for frame in frames:
            pixels[:] = frame
            assert output._machine.in_flight is not None
    assert output._machine.freed
    return output._machine.edges(rp2.cpu.frequency)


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
    frames = [rng.randbytes(3 * (seed % 4 + 1)) for _ in range(2)]
    edges = waveform(rp2, chip, frames)
    assert not faults(edges, sheet)
    count = len(frames[0]) * 16
    assert [decode(edges[: count * i], chip).wire for i in (1, 2)] == frames


def test_the_words_are_what_their_comments_say(rp2):
    output = PIOOutput(rp2.board.D5)
    Pixels(output, 1)
    t = output._timing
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


def test_errors(rp2, monkeypatch):
    with pytest.raises(TypeError, match="board.GP0"):
        Pixels(PIOOutput(0), 1)
    monkeypatch.setitem(sys.modules, "rp2pio", None)
    with pytest.raises(RuntimeError, match="RP2040.*SPIOutput"):
        Pixels(PIOOutput(rp2.board.D5), 1)
