"""The programs whose heap we answer for, and the most that each may take after its first frame."""

from collections import namedtuple

HEAP_FOR_A_BYTE = 1.75  # Of the compiled files that are loaded.
# `rest` is what the firmware measures beyond that, which is mostly buffers and tables.
Row = namedtuple("Row", "name call most rest")
EXACT = "board.GP0, 60, chip='tx1812zm', exact=True, max_milliamps=400"
ROWS = [
    Row("pin", "Pixels(board.GP0, 60)", 8_400, 750),
    Row("limit", "Pixels(board.GP0, 60, max_milliamps=400)", 15_473, 810),
    Row("gamma", "Pixels(board.GP0, 10, gamma=2.2)", 14_300, 550),
    Row("SPI", "Pixels(SPIOutput(busio.SPI(board.GP2, board.GP3)), 10)", 18_100, 1890),
    Row("exact", "Pixels(board.GP0, 60, exact=True)", 18_700, 640),
    Row("README", f"Pixels({EXACT})", 26_000, 0),
    Row("everything", f"Pixels({EXACT}, gamma=True, dimmer=0.5, dither=True)", 32_000, 420),
]
SAMD21_HEAP = 18_000


def first_frame(call):
    """Statements, on one line, that import the driver and light a strip called `pixels`."""
    spi = "from circuitpython_tczm_pixels.outputs.spi import SPIOutput; " * ("SPIOutput" in call)
    return (
        f"from circuitpython_tczm_pixels import Pixels; {spi}pixels = {call}; pixels.fill(0xFF5000)"
    )
