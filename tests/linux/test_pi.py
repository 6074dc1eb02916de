"""A Raspberry Pi, through the real Blinka. No Pi has run this."""

import ast
import re

import pytest
from support.datasheet import SHEETS, faults
from support.pi import on_pi
from support.pio import run_program
from support.spi import FRAME, assert_good, rounds_down
from support.waves import decode, pulses


def last_line(*arguments, **settings):
    return on_pi(*arguments, **settings).splitlines()[-1]


@pytest.mark.parametrize(
    "program, settings, advice",
    [
        ("Pixels(board.D18, 8)", {"memory": False}, ["sudo", "SPIOutput"]),
        ("Pixels(board.D18, 8, exact=True)", {"memory": False}, ["sudo", "board.MOSI"]),
        ("Pixels(board.D18, 8)", {"back_end": False}, ["[pi]", "SPIOutput"]),
        ("Pixels(board.D18, 8, exact=True)", {"back_end": False}, ["[pi]"]),
        ("Pixels(board.D18, 8)", {"model": "5"}, ["[pi]", "SPIOutput"]),
        ("Pixels(board.D18, 8, exact=True)", {"model": "5", "back_end": False}, ["[pi]"]),
        ("Pixels(board.D5, 8)", {"memory": False}, ["GPIO5", "board.D10", "board.D18"]),
        ("Pixels(board.D5, 8, exact=True)", {}, ["board.MOSI", "board.D18"]),
        ("Pixels([board.D18, board.D19], 8, exact=True)", {}, ["RP2040"]),
        ("[Pixels(pin, 8, exact=True) for pin in (board.D18, board.D21)]", {}, ["one such strip"]),
    ],
)
def test_it_is_told_what_to_do(program, settings, advice):
    line = last_line(program, **settings)
    assert [words for words in advice if words not in line] == []
    assert ("sudo" in line) == ("sudo" in advice)


@pytest.mark.parametrize("limit", [None, 30])
def test_the_hardware_starts_once(limit):
    program = f"""
        pixels = Pixels(board.D18, 2, max_milliamps={limit})
        pixels.fill(0xFFFFFF)
        pixels.brightness = 0.5
        pixels.fill((2, 4, 6))
        print(seen.ws.ws2811_init.call_count, hex(seen.leds[1]), pixels.timing.bit)
    """
    assert on_pi(program) == "1 0x20103 1222\n"


@pytest.mark.parametrize(
    "model, crystal, gpio, order",
    [("ZERO_W", 19.2e6, 18, "RGB"), ("3B", 19.2e6, 13, "RGBW"), ("4B", 54e6, 21, "RGB")],
)
def test_exact_from_the_crystal(model, crystal, gpio, order):
    frame = FRAME[-24:]
    program = f"""
        for name in {list(SHEETS)}:
            n = {24 // len(order)}
            with Pixels(board.D{gpio}, n, chip=name, pixel_order={order!r}, exact=True) as pixels:
                pixels[:] = {frame}
                print((seen.hz, seen.frames[-1], pixels.timing.t0h))
        assert seen.ws.ws2811_fini.call_count == 5
    """
    for name, line in zip(SHEETS, on_pi(program, model).splitlines(), strict=True):
        hz, wire, t0h = ast.literal_eval(line)
        tick = 1e9 / crystal * (crystal // (3 * hz))
        sheet = SHEETS[name]._replace(period=(650, 1850)) if "KTR" in name else SHEETS[name]
        assert not faults(pulses([wire], tick, 2 * tick, 3 * tick), sheet)
        assert wire == frame and t0h == round(tick)


def test_exact_on_a_pi_5():
    program = f"""
        for name in {list(SHEETS)}:
            pixels = Pixels(board.D5, 3, chip=name, pixel_order="RGB", exact=True)
            pixels[:] = {FRAME[-9:]}
            print((seen.program, seen.words, 1e9 / seen.hz))
            seen.words.clear()
    """
    for name, line in zip(SHEETS, on_pi(program, "5").splitlines(), strict=True):
        (edges,) = run_program(*ast.literal_eval(line), auto_pull=True, shift_osr_right=False)
        assert not faults(edges, SHEETS[name]) and decode(edges, name).wire == FRAME[-9:]


@pytest.mark.parametrize(
    "model, mhz", [("2B", 250), ("ZERO_W", 400), ("3B", 250), ("4B", 500), ("4B", 550), ("5", 200)]
)
def test_spi_at_the_real_core_clock(model, mhz):
    program = f"""
        for name in {list(SHEETS)}:
            output = SPIOutput(board.SPI(), gapless={model == "5" or None})
            Pixels(output, 86, chip=name, pixel_order="RGB", exact=True)[:] = {FRAME}
            print((seen.hz, seen.transfers[-1]))
    """
    printed = on_pi(program, model, vcgencmd=f"core_freq={mhz}\ncore_freq_min={mhz}")
    for name, line in zip(SHEETS, printed.splitlines(), strict=True):
        hz, data = ast.literal_eval(line)
        assert_good(data, rounds_down(mhz * 1e6)(hz), name, SHEETS[name])


@pytest.mark.parametrize(
    "model, settings, result",
    [
        ("4B", {"vcgencmd": "core_freq=500\ncore_freq_min=200"}, "T1H 1520.*core_freq_min=500 "),
        ("3B", {"vcgencmd": "core_freq=400"}, "T1H 976.*core_freq_min=400 "),
        ("3B", {"vcgencmd": "core_freq=250"}, "ns: inside"),
        ("2B", {"vcgencmd": ""}, "ns: inside"),
        ("4B", {"vcgencmd": None, "config": "dtparam=spi=on\n#core_freq=1"}, "core_freq_min=500 "),
        (
            "4B",
            {"vcgencmd": None, "config": "[pi3]\ncore_freq_min=400"},
            "^The timing is not known",
        ),
        ("4B", {"vcgencmd": None}, "^The timing is not known"),
    ],
)
def test_a_core_clock_that_drops_is_refused(model, settings, result):
    assert re.search(
        result, last_line("print(Pixels(SPIOutput(board.SPI()), 8).timing)", model, **settings)
    )


@pytest.mark.parametrize(
    "output, settings, in_window",
    [
        ("board.MOSI, exact=True", {}, True),
        ("SPIOutput(board.SPI(), strict=False)", {"vcgencmd": ""}, False),
        ("SPIOutput(ExtendedSPI(0, 1))", {}, True),
        ("SPIOutput(ExtendedSPI(4, 0))", {}, None),
        ("SPIOutput(board.SPI()), chip='tz2020'", {"model": "5"}, None),
    ],
)
def test_spi_claims_only_what_is_known(output, settings, in_window):
    program = f"""
        import adafruit_extended_bus, types
        adafruit_extended_bus.path = types.SimpleNamespace(exists=lambda path: True)
        ExtendedSPI = adafruit_extended_bus.ExtendedSPI
        print(Pixels({output}, n=8).timing.in_window)
    """
    assert last_line(program, **settings) == str(in_window)


def test_pi_5_is_not_assumed_gapless():
    assert "strict=False" in on_pi("Pixels(SPIOutput(board.SPI()), 8)", "5")


@pytest.mark.parametrize(
    "n, bufsiz, result",
    [(300, 4096, "1 transfer"), (1024, 4096, "spidev.bufsiz=16384"), (1024, 16384, "1 transfer")],
)
def test_one_transfer_or_the_bufsiz_to_set(n, bufsiz, result):
    program = f"Pixels(SPIOutput(board.SPI()), {n}).show(); print(len(seen.transfers), 'transfer')"
    assert result in last_line(program, bufsiz=bufsiz)


def test_it_runs_with_only_the_drivers_requirements():
    program = """
        import sys
        desk = "tczm_host numpy matplotlib PIL psutil rich vcd adafruit_led_animation".split()
        assert not sys.modules.keys() & set(desk)
        sys.modules.update(dict.fromkeys(desk))
        for pin in board.MOSI, board.D18:
            Pixels(pin, 200, exact=True, gamma=True, dither=True, max_milliamps=900).fill(0xFF8000)
        print(len(seen.transfers), any(seen.frames[0]))
    """
    assert on_pi(program) == "1 True\n"
