"""Size, heap, garbage and frame rate beside stock neopixel, on firmware in the emulator.

Set TCZM_PICO_UF2 and TCZM_MPY_CROSS, as for the firmware tests. Times are emulated.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.pico import MPY_CROSS, UF2, Pico  # noqa: E402

from tczm_host.commands.install import _compile, board_files  # noqa: E402

PIO = "Pixels(PIOOutput(board.GP0), 1024, auto_write=False"
ALL = "gamma=2.2, white_balance=True, max_milliamps="
WHITE, RAINBOW = "p.fill(0xFFFFFF)", "p[:] = [colorwheel(i / 4) for i in range(1024)]"
FADE = "p.brightness -= 0.05"
CASES = [  # Name, the strip, its colours, what changes for each frame.
    ("stock neopixel", "neopixel.NeoPixel(board.GP0, 1024, auto_write=False)", RAINBOW, "pass"),
    ("pin", "Pixels(board.GP0, 1024, auto_write=False)", RAINBOW, "pass"),
    ("pin, all three", f"Pixels(board.GP0, 1024, auto_write=False, {ALL}2000)", RAINBOW, "pass"),
    ("PIO", f"{PIO})", RAINBOW, "pass"),
    ("PIO, KTR4018RGBC", f"{PIO}, chip='KTR4018RGBC')", RAINBOW, "pass"),
    ("PIO, limit", f"{PIO}, max_milliamps=2000)", RAINBOW, "pass"),
    ("PIO, all three", f"{PIO}, {ALL}2000)", RAINBOW, "pass"),
    ("450 mA, white, fading", f"{PIO}, {ALL}450)", WHITE, FADE),
    ("450 mA, white but one", f"{PIO}, {ALL}450)", WHITE + "; p[0] = 0", "pass"),
    ("450 mA, white but one, fading", f"{PIO}, {ALL}450)", WHITE + "; p[0] = 0", FADE),
    ("PIO, all three, gamma 1.2", f"{PIO}, {ALL.replace('2.2', '1.2')}2000)", RAINBOW, "pass"),
]
PROGRAM = """
import board, gc, neopixel, time
from rainbowio import colorwheel
from circuitpython_tczm_pixels import Pixels
from circuitpython_tczm_pixels.outputs.pio import PIOOutput
def measure():
    p = {}
    {}
    p.show()
    gc.collect()
    before = gc.mem_alloc()
    p.show()
    garbage = gc.mem_alloc() - before
    p.show()
    start = time.monotonic_ns()
    for _ in range(6):
        {}
        p.show()
    print((6e9 / (time.monotonic_ns() - start), garbage))
    p.deinit()
measure()
"""

if not (UF2 and MPY_CROSS):
    sys.exit(__doc__)
stock_source = Path(find_spec("neopixel").origin)
stock = _compile(MPY_CROSS, stock_source, stock_source.parent)
files = board_files(MPY_CROSS)
plain = sum(len(files[f"{name}.mpy"]) for name in ("__init__", "chips", "pixels"))
print(f"compiled: stock {len(stock)}, plain {plain}, all {sum(map(len, files.values()))} bytes")
pico = Pico(UF2)
pico.install({"neopixel.mpy": stock})
for module in "neopixel", "circuitpython_tczm_pixels":
    pico.restart()
    print(f"heap, {module}: {pico.heap_for(module)} bytes")
stock_fps = None
for name, *code in CASES:
    pico.restart()
    ((fps, garbage),) = pico.values(PROGRAM.format(*code))
    stock_fps = stock_fps or fps
    print(f"{name:32} {fps:5.1f} fps  {fps / stock_fps:4.2f} x stock  {garbage:5} bytes of garbage")
