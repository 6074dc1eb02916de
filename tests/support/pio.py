"""rp2pio's edge, and its programs run in rp2040-pio-emulator."""

import struct
from collections import deque

import pioemu


def bit_transpose(source, target, width):
    size = len(source) // width
    for i in range(size * 8):
        bits = (source[strand * size + i // 8] >> 7 - i % 8 & 1 for strand in range(width))
        target[i] = sum(bit << strand for strand, bit in enumerate(bits))


def run_program(program, words, tick_ns, strands=1, idle_levels=0, **options):
    """The edges on each pin."""
    start = pioemu.State(pin_directions=0xFF, pin_values=idle_levels, transmit_fifo=deque(words))

    def idle(_, state):
        unread = state.transmit_fifo or state.output_shift_register.counter < 32
        return state.program_counter == 0 and not unread

    pins = {"side_set_count": 1} if strands == 1 else {"out_count": strands}
    steps = pioemu.emulate(program, stop_when=idle, initial_state=start, **pins, **options)
    edges = [[] for _ in range(strands)]
    for before, after in steps:
        for pin in range(strands):
            if (before.pin_values ^ after.pin_values) >> pin & 1:
                edges[pin].append((before.clock * tick_ns, after.pin_values >> pin & 1))
    return edges


class StateMachine:
    """DMA reads a buffer late, so one that is changed in flight shows as torn."""

    def __init__(self, program, *, frequency, auto_pull, out_shift_right, **pins):
        self.program, self.frequency = list(program), frequency
        self.strands = pins.get("out_pin_count", 1)
        self.options = {"auto_pull": auto_pull, "shift_osr_right": out_shift_right}
        idle = pins.get("initial_out_pin_state", 0) | pins.get("initial_sideset_pin_state", 0)
        self.options["idle_levels"] = idle
        self.words, self.queue, self.loop, self.freed = [], deque(), None, False

    def background_write(self, once, *, loop, swap):
        assert len(self.queue) < 2 and (once or loop).itemsize == 4
        self.queue.append(once or loop)
        self.loop, self.order = loop, ">" if swap else "<"

    def _read_one(self):
        buffer = self.queue.popleft()
        self.words += struct.unpack(f"{self.order}{len(buffer)}I", buffer)

    @property
    def pending(self):
        was_pending = len(self.queue) > 1
        if was_pending:
            self._read_one()
        return was_pending

    @property
    def writing(self):
        assert not self.loop, "this would never end"
        if self.queue:
            self._read_one()
        return bool(self.queue)

    def clear_txstall(self):
        self.txstall = not self.queue

    def deinit(self):
        self.freed = not self.queue

    def edges(self, cpu_hz):
        """With the divider that the firmware would set."""
        divider = cpu_hz * 256 // self.frequency
        divider += cpu_hz * 256 % divider > 0
        assert divider % 256 == 0, "a fraction is jitter"
        tick = divider / 256 * 1e9 / cpu_hz
        return run_program(self.program, self.words, tick, self.strands, **self.options)
