"""Which strips can share a Pi 0 to 4's DMA. It has two PWM channels on one clock, or else PCM."""

from typing import Any

from .device import Device
from .pi import DMA_GPIOS, pin_names

PWM_CHANNELS = ((12, 18), (13, 19))
_PAIRS = " and one on ".join(pin_names(gpios).replace(",", " or") for gpios in PWM_CHANNELS)


class DmaDevice(Device):
    """One that may go through rpi_ws281x."""

    is_exact = False
    uses_dma = True

    def company(self) -> list[Any]:
        """The other strips on the DMA. Raises if this one cannot join them."""
        others = [
            other for other in self.claimed if isinstance(other, DmaDevice) and other.uses_dma
        ]
        gpios = [gpio for device in (*others, self) for gpio in device.gpios]
        names = pin_names(tuple(gpios))
        on_channels = [sum(gpio in channel for gpio in gpios) for channel in PWM_CHANNELS]
        # Blinka starts the hardware afresh for each plain strip, so those can take turns with PCM.
        takes_turns = not any(device.is_exact for device in (*others, self))
        is_alone = len(gpios) == 1 and gpios[0] in DMA_GPIOS
        if max(on_channels) > 1 or not (takes_turns or is_alone or sum(on_channels) == len(gpios)):
            raise ValueError(
                f"A Pi 0 to 4 cannot drive {names} together. It has room for two strands: one on"
                f" {_PAIRS}. One more strip can go on board.MOSI"
            )
        if any(other.is_exact != self.is_exact for other in others):
            raise ValueError(
                f"{names} share one clock, which a plain strip would set to a WS2812's. Give both"
                " strips exact=True, or move one to board.MOSI"
            )
        return others


def pwm_channel(gpio: int) -> int:
    """rpi_ws281x takes PCM's pin as channel 0."""
    return int(gpio in PWM_CHANNELS[1])
