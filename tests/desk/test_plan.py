import re

import pytest
from support.warm import tczm

from tczm_host.cli import main


@pytest.mark.parametrize(
    "options, rows",
    [
        (
            "--chip tx1812ra --pixels 300 --supply-amps 2",
            [
                "Pins 1 to 4 DO, GND, DIN, VDD",
                "All dark 90 mA",
                "All white 10.89 A",
                "Supply to buy 5 V, 14 A",
                "max_milliamps=1600",
                "Shifter for 3.3 V? yes",
                "that needs no setting",
            ],
        ),
        (
            "--chip mt1815 --pixels 1024 --supply-volts 4.2 --supply-amps 0.1",
            [
                "Pins 1 to 4 not given",
                "Shifter for 3.3 V? no: a high is 2.94 V",
                "too small even when dark",
                "exact=True",
                "Yes, for 60 frames a second or more",
                "89 on 2, 176 on 4, 347 on 8",
                "A plain pin on an nRF takes 49152",
                "26 KB of heap",
                "SPIOutput ESP32 312 625 938 yes up to 447 pixels",
                "gapless=True nRF52 312 625 938 yes up to 174 pixels",
                "a pin ESP32 325 725 1312 no",
                "spidev.bufsiz=16384",
                "PIOOutput RP2040 304 608 912 yes 44.5",
                "a pin RP2040 312 703 1250 no 31.0",
            ],
        ),
        ("--chip tx1812ra --pixels 448", ["SPIOutput ESP32 312 625 938 yes up to 447 pixels"]),
        ("", ["Reset, us 80 or more 80 or more 200 or more 80 or more 80 or more"]),
    ],
)
def test_plan(options, rows, capsys):
    assert main(["plan", *options.split()]) == 0
    printed = re.sub(" +", " ", capsys.readouterr().out)
    assert [row for row in rows if row not in printed] == []


def plan(options):
    done = tczm("plan", *options.split())
    assert done.returncode == 0, done.stderr
    return re.sub(" +", " ", done.stdout)


@pytest.mark.parametrize(
    "board, n, written, verdict",
    [
        ("rp2040", 300, 'chip="tx1812ra", exact=True, max_milliamps=2400)', "inside"),
        ("rp2350", 300, "board.GP", "bit 920 ns: inside"),
        ("ESP32-S3", 447, "exact=True, clock_pin=board.IO", "inside"),
        ("esp32", 448, 'chip="tx1812ra", max_milliamps', "outside"),
        ("nrf52840", 174, "clock_pin=board.D5, gapless=True)", "inside"),
        ("samd21", 30, "SPIOutput(busio.SPI(board.SCK, board.MOSI), gapless=True)", "inside"),
    ],
)
def test_the_line_for_a_board_runs_there_as_promised(tmp_path, board, n, written, verdict):
    printed = plan(f"--chip tx1812ra --board {board} --pixels {n} --supply-amps 3")
    lines = printed.split("\n\n")[1]
    assert written in lines and "SPIOutput RP2040" not in printed
    assert ("447 pixels or fewer" in printed) == (verdict == "outside")
    start = "import board\nfrom circuitpython_tczm_pixels import Pixels\n"
    (tmp_path / "code.py").write_text(
        f"{start}{lines}\nprint(pixels.timing)\nwhile 1: pixels.show()"
    )
    done = tczm("run", ".", "--board", board, "--frames", 5, "--save", "a.png", cwd=tmp_path)
    timing, fps = re.match(r"(.*)\n.* ([\d.]+) fps", done.stdout).groups()
    assert verdict in timing and f"Timing {timing}" in printed and f"up to {fps} a" in printed


@pytest.mark.parametrize(
    "options, rows",
    [
        ("--chip tx1812ra --board pi3", ["(board.D18, 60,", "T0H 312, T1H 625, bit 938", "sudo"]),
        ("--chip tx1812ra --board samd21 --pixels 31", ["RAM This line may not fit"]),
        ("--chip tx1812ra --board pi4", ["T0H 315, T1H 630, bit 944 ns: inside"]),
        ("--chip tx1812ra --board pi5 --pixels 1024", ["ns: inside", "Split it? Yes"]),
        (
            "--board samd51",
            ['(board.MOSI, 60, chip="ktr4018rgbc", exact=True)', "Exact if no gaps"],
        ),
    ],
)
def test_plan_for_one_board(options, rows):
    printed = plan(options)
    assert [row for row in rows if row not in printed] == []


@pytest.mark.parametrize("name", ["tx1812", "TX-1812", "tx1812zm", "ktr4018"])
def test_a_name_that_two_parts_share_gets_both_pinouts(name, capsys):
    main(["plan", "--chip", name])
    printed = " ".join(capsys.readouterr().out.split())
    rows = "power and ground pins are swapped", "RA: DO, GND, DIN, VDD", "ZM: DIN, VDD, DO, GND"
    assert {row in printed for row in rows} == {name.endswith("1812")}
