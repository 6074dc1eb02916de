"""The clocks that the SPI of each well-known port gives, from the source of 10.2.1."""

#: The fastest SPI clock, which is divided by a whole number.
SPI_MHZ = {
    "RP2040": 62.5,
    "RP2350": 75,
    "ESP32": 80,
    "ESP32C2": 40,
    "ESP32C6": 40,
    "nRF52840": 32,
    "SAMD51": 24,
    "SAMD21": 24,
}


def spi_hz(port: str, baudrate: int) -> float:
    fastest = SPI_MHZ[port] * 1e6
    if port.startswith("ESP32"):  # It takes the nearest clock, not the next slower.
        return fastest / max(round(fastest / baudrate), 1)
    divider = int(-(-fastest // baudrate))
    while port == "nRF52840" and divider & (divider - 1):  # It has only powers of two.
        divider += 1
    return fastest / divider
