"""A SAMD21's own install and port, on the Pico's firmware with only a SAMD21's heap."""

import pytest
from support.heap import SAMD21_HEAP, first_frame
from support.pico import MPY_CROSS, UF2, BoardError, Pico

pytestmark = pytest.mark.skipif(
    not (UF2 and MPY_CROSS), reason="set TCZM_PICO_UF2 and TCZM_MPY_CROSS"
)
AS_A_SAMD21 = (
    "import sys;"
    " pins = dict(MOSI=board.GP3, SCK=board.GP2, D5=board.GP5);"
    " board = sys.modules['board'] = type('board', (), pins);"
    " uname = type('uname', (), dict(sysname='samd21g18'));"
    " sys.modules['os'] = type('os', (), dict(uname=uname));"
    " sys.modules['sys'] = type('sys', (), dict(platform='Atmel SAMD21'))"
)
BUS = "busio.SPI(board.SCK, board.MOSI)"


@pytest.fixture(scope="module")
def run():
    pico = Pico(UF2, chip="samd21g18")

    def run(call):
        program = first_frame(call) + "; [pixels.fill(i) for i in range(9)]; print('lit')"
        return pico.run_with_free(SAMD21_HEAP, program, AS_A_SAMD21).strip()

    return run


@pytest.mark.parametrize(
    "call",
    [
        "Pixels(board.MOSI, 30, chip='tz2020s2rgb', exact=True)",
        "Pixels(board.MOSI, 30, chip='ktr4018rgbc', exact=True)",
        f"Pixels(SPIOutput({BUS}), 30, chip='ktr4018rgbc')",
        f"Pixels(SPIOutput({BUS}, gapless=True), 30)",
    ],
)
def test_spi_fits(run, call):
    assert run(call) == "lit"


@pytest.mark.parametrize("pin", ["D5", "MOSI"])
def test_the_advice_fits_too(run, pin):
    with pytest.raises(BoardError, match=r"SPIOutput\(busio.SPI\(.*gapless=True"):
        run(f"Pixels(board.{pin}, 30, exact=True)")
