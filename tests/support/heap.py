"""The programs whose heap we answer for, and the most that each may take after its first frame."""

from collections import namedtuple

HEAP_FOR_A_BYTE = 1.6  # Of the compiled files that are loaded.
# `rest` is what the firmware measures beyond that, which is mostly buffers and tables. `missed_by`
# is how far a row is known to be over its budget. It may only fall.
Row = namedtuple("Row", "name call budget rest missed_by", defaults=[0])
EXACT = "board.GP0, 60, chip='tx1812zm', exact=True, max_milliamps=400"
ALL = "gamma=True, dimmer=0.5, dither=True"
ROWS = [
    Row("pin", "Pixels(board.GP0, 60)", 8_064, 1180, 100),
    Row("limit", "Pixels(board.GP0, 60, max_milliamps=400)", 15_473, 1840),
    Row("gamma", "Pixels(board.GP0, 10, gamma=2.2)", 13_978, 2640),
    Row("SPI", "Pixels(SPIOutput(busio.SPI(board.GP2, board.GP3)), 10)", 15_338, 2910, 200),
    Row("exact", "Pixels(board.GP0, 60, exact=True)", 17_000, 1140, 550),
    Row("README", f"Pixels({EXACT})", 25_000, 800),
    Row("everything", f"Pixels({EXACT}, {ALL})", 32_000, 16_530, 13_000),  # Its dither uses ulab.
]
SAMD21_HEAP = 18_000


def first_frame(call):
    """Statements, on one line, that import the driver and light a strip called `pixels`."""
    spi = "from circuitpython_tczm_pixels.outputs.spi import SPIOutput; " * ("SPIOutput" in call)
    return (
        f"from circuitpython_tczm_pixels import Pixels; {spi}pixels = {call}; pixels.fill(0xFF5000)"
    )
