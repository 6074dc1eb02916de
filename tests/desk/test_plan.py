import re

import pytest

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
                "Shifter, 3.3 V yes",
                "the default bufsiz does",
            ],
        ),
        (
            "--chip mt1815 --pixels 1024 --supply-volts 4.2 --supply-amps 0.1",
            [
                "Pins 1 to 4 not given",
                "Shifter, 3.3 V no: needs 2.94 V",
                "too small even when dark",
                "exact=True",
                "Yes, for 60 frames a second or more",
                "89 on 2, 176 on 4, 347 on 8",
                "A plain pin on an nRF takes 49152",
                "24 KB of heap",
                "SPIOutput ESP32 312 625 938 yes up to 447 pixels",
                "gapless=True nRF52 312 625 938 yes up to 174 pixels",
                "a pin ESP32 325 725 1312 no",
                "spidev.bufsiz=16384",
                "PIOOutput RP2040 304 608 912 yes 44.5",
                "a pin RP2040 312 703 1250 no 31.0",
            ],
        ),
        ("", ["Reset, us 80 or more 80 or more 200 or more 80 or more 80 or more"]),
    ],
)
def test_plan(options, rows, capsys):
    assert main(["plan", *options.split()]) == 0
    printed = re.sub(" +", " ", capsys.readouterr().out)
    assert [row for row in rows if row not in printed] == []
