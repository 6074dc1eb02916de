"""exact=True and `timing` on the boards that have no PIO."""

import sys
from types import SimpleNamespace

import pytest
from conftest import Pin
from support.boards import follow_advice, plug_in
from support.datasheet import SHEETS
from support.spi import CLOCKS, FakeSPI, assert_good

from circuitpython_tczm_pixels import Pixels


@pytest.fixture
def board_of(hardware, become_board, monkeypatch):
    def board_of(platform):
        def open_bus(clock, MOSI):
            hardware.buses.append(FakeSPI(CLOCKS[platform]))
            return hardware.buses[-1]

        become_board(platform)
        hardware.buses, hardware.board.MOSI, hardware.board.SCK = [], Pin("MOSI"), Pin("SCK")
        monkeypatch.setitem(sys.modules, "busio", SimpleNamespace(SPI=open_bus))
        return hardware.board

    return board_of


def test_the_plain_pin_where_it_fits(board_of, hardware):
    pixels = Pixels(board_of("Espressif").D5, 1, chip="ktr4018", exact=True)
    pixels.fill(0x010203)
    timing = pixels.timing
    assert (timing.t0h, timing.t1h, timing.bit, timing.in_window) == (325, 725, 1312, True)
    assert hardware.frames == [b"\2\1\3"]


@pytest.mark.parametrize(
    "platform, name", [("Espressif", "TX1812RA"), ("Atmel SAMD21", "KTR4018RGBC")]
)
def test_spi_on_mosi(board_of, hardware, platform, name):
    with Pixels(board_of(platform).MOSI, 1, chip=name, exact=True) as pixels:
        pixels.fill(0x010203)
        (spi,) = hardware.buses
        assert_good(spi.writes[0], spi.frequency, name, SHEETS[name], b"\2\1\3")
    assert spi.clock is None


@pytest.mark.parametrize(
    "platform, pin, n, message",
    [
        ("Espressif", "D5", 8, "(?s)board.D5 cannot.*Move the wire to board.MOSI.*T0H 325"),
        ("Espressif", "D5", 600, "Nor can MOSI.*pauses after 4092"),
        ("Atmel SAMD21", "MOSI", 8, "nearest is T0H 292.*strict=False.*leave out exact"),
        ("exact", "MOSI", 8, "not known.*SPIOutput"),
        ("exact", "D5", 8, "cannot vouch"),
    ],
)
def test_a_refusal_names_the_cure_and_claims_nothing(board_of, hardware, platform, pin, n, message):
    with pytest.raises(ValueError, match=message):
        Pixels(getattr(board_of(platform), pin), n, exact=True)
    assert not hardware.claimed and not any(spi.clock for spi in hardware.buses)


@pytest.mark.parametrize(
    "platform, chip, line",
    [
        ("RP2040", "tx1812ra", "T0H 312, T1H 703, bit 1250 ns: outside the TX1812RA windows"),
        ("STM32F405", "tz2020", "T0H 300, T1H 768, bit 1250 ns: highs inside, but a low too long"),
        ("Espressif ESP32H2", "tz2020", "The timing is not known"),
    ],
)
def test_a_plain_pin_says_what_it_sends(board_of, platform, chip, line):
    timing = Pixels(board_of(platform).D5, 1, chip=chip).timing
    assert str(timing).startswith(line) and not timing.in_window


WITH_SPI = {"D5": "GPIO5", "D6": "GPIO6", "MOSI": "GPIO23", "SCK": "GPIO18"}
BARE = {"BUTTON": "GPIO0", "D5": "GPIO5", "D0": "GPIO0", "D35": "GPIO35", "D6": "GPIO6"}


@pytest.mark.parametrize(
    "platform, names, outcomes",
    [  # For the five parts, with the wire on the board's D5: works, advised, or nothing is known.
        ("Espressif", WITH_SPI, "aawaa"),
        ("Espressif", BARE, "aawaa"),
        ("Espressif", BARE | {"MOSI": "GPIO5"}, "aawaa"),
        ("Espressif", BARE | {"MOSI": "GPIO5", "CLK": "GPIO6"}, "wwwww"),
        ("Espressif", {"5V_PIN": "GPIO5", "D5": "GPIO5", "32K": "GPIO6"}, "aawaa"),
        ("Espressif ESP32-C6N4", WITH_SPI, "aawan"),
        ("Espressif ESP32C2", WITH_SPI, "aaaan"),
        ("Espressif ESP32P4", WITH_SPI, "nnwnn"),
        ("nRF52840", WITH_SPI, "aaaaa"),
        ("nRF52840", BARE, "aaaaa"),
        ("nRF52833", WITH_SPI, "nnnnn"),
        ("Atmel SAMD21", WITH_SPI, "aaaaa"),
        ("Atmel SAMD21", WITH_SPI | {"D5": "GPIO23"}, "aawwa"),
        ("MicroChip SAMD51", WITH_SPI, "aaaaa"),
        ("MicroChip SAMD51", BARE, "nnnnn"),
        ("MicroChip SAMD51", WITH_SPI | {"SCK": "GPIO35"}, "nnnnn"),
        ("STM32F405", WITH_SPI, "nnnnn"),
    ],
)
def test_the_advice_works_when_followed(
    hardware, become_board, monkeypatch, platform, names, outcomes
):
    become_board(platform)
    like = {"C6": "Espressif ESP32C6", "C2": "Espressif ESP32C6", "SAM": "Atmel SAMD21"}
    like |= {"Esp": "Espressif", "nRF": "nRF52840", "": "exact"}
    clock = CLOCKS[next(like[part] for part in like if part in platform)]
    buses = plug_in(hardware, monkeypatch, names, clock, lambda clock, mosi: clock != "GPIO35")
    for name, outcome in zip(SHEETS, outcomes, strict=True):
        how, pin, pixels = follow_advice(hardware.board, hardware.board.D5, 2, name)
        assert how[0] == outcome, name
        if pixels:
            with pixels:
                pixels.fill(0x010203)
                assert pixels.timing.in_window
                if how == "advised" or not hardware.claimed:
                    spi = buses[-1]
                    assert_good(spi.writes[-1], spi.frequency, name, SHEETS[name], b"\2\1\3" * 2)
                    assert spi.mosi is pin


def test_the_clock_that_is_suggested_is_free_and_has_no_other_use(
    hardware, become_board, monkeypatch
):
    become_board("Espressif")
    plug_in(hardware, monkeypatch, BARE | {"D7": "GPIO7"}, CLOCKS["Espressif"])
    hardware.claimed["D6"] = "the program's own"
    with pytest.raises(ValueError, match=r"busio.SPI\(board.D7, MOSI=board.D5\)"):
        Pixels(hardware.board.D5, 2, exact=True)
