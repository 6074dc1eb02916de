"""Every other board. We have not read how its SPI divides, so nothing is known to be exact."""

if False:  # For the type checker only.
    from busio import SPI


class Port:
    has_pio = gapless = False
    # So exact=True opens no bus here. On an i.MX RT, freeing one with no MISO crashes the firmware.
    spi_hz = 0
    longest = 65535
    doubt = "this bus may pause between bytes"
    pin_pulses: "tuple[int, int, int] | None" = None

    def __init__(self, name: str) -> None:
        if "IMXRT" in name:
            self.doubt = "an i.MX RT works out its SPI clock from the wrong source"
            self.clock_is_unknown = True
        elif "STM32" in name and "ZEPHYR" not in name:
            self.pin_pulses = (300, 768, 1250)
        elif "BROADCOM" in name:
            self.pin_pulses = (416, 833, 1250)

    def bus(self, spi: "SPI | None") -> "Port":
        return self

    def spi_clock(self, spi: "SPI | None", baudrate: int) -> "tuple[int, float]":
        if not spi:
            return baudrate, baudrate
        spi.configure(baudrate=baudrate)
        return baudrate, spi.frequency
