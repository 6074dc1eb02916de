"""A chip's own waveform on a Pi 0 to 4: rpi_ws281x's PWM or PCM, clocked from the crystal."""

import atexit
from typing import Any, ClassVar

from .handed import Chip, Fit, Fitting
from .pi import Pi, require_memory_access
from .wire_clock import WireClock

_TICKS = 3  # It sends 100 for a 0 and 110 for a 1.
_DMA_CHANNEL = 10  # The library's own advice: lower ones can corrupt the SD card.
_SECOND_PWM_GPIOS = (13, 19)


def fit_crystal(fitting: Fitting, chip: Any, pi: Pi) -> tuple[int, Fit]:
    """The rate to ask for, and what it gives."""
    choices = []
    for divider in range(2, 4096):
        fit = fitting.Fit(chip, 1e9 * divider / pi.crystal_hz, _TICKS)
        if (fit.zero, fit.one) == (1, 2):
            # The library rounds the divider down.
            rate = pi.crystal_hz // (_TICKS * divider)
            choices.append(((bool(fit.timing().in_window), fit.margin), rate, fit))
        if fit.tick > chip.t1h[1] and choices:
            break
    if not choices:
        raise ValueError(f"The {chip.name} pulses are too uneven for this pin. Use board.MOSI")
    return max(choices, key=lambda choice: choice[0])[1:]


class Ws281xOutput:
    _in_use: ClassVar[bool] = False

    def __init__(self, gpio: int, pi: Pi, fitting: Fitting) -> None:
        self._gpio, self._pi, self._fitting = gpio, pi, fitting

    def open(self, chip: Chip, n: int, order: str) -> None:
        try:
            import _rpi_ws281x as ws
        except ImportError as error:
            raise RuntimeError(
                "This pin needs rpi_ws281x. Install this library with its [pi] extra, or move the"
                " wire to board.MOSI"
            ) from error
        require_memory_access()
        if Ws281xOutput._in_use:
            raise RuntimeError(
                "A Pi 0 to 4 has DMA for one such strip. Call deinit() on the other, or move this"
                " one to board.MOSI"
            )
        rate, fit = fit_crystal(self._fitting, chip, self._pi)
        self.timing = fit.timing()
        self._ws, self._width = ws, len(order)
        self._strip = strip = ws.new_ws2811_t()
        channel = ws.ws2811_channel_get(strip, int(self._gpio in _SECOND_PWM_GPIOS))
        self._channel = channel
        ws.ws2811_channel_t_count_set(channel, n)
        ws.ws2811_channel_t_gpionum_set(channel, self._gpio)
        ws.ws2811_channel_t_brightness_set(channel, 255)
        # The frame is in wire order already, and these types do not reorder it.
        layout = ws.WS2811_STRIP_RGB if self._width == 3 else ws.SK6812_STRIP_RGBW
        ws.ws2811_channel_t_strip_type_set(channel, layout)
        ws.ws2811_t_freq_set(strip, rate)
        ws.ws2811_t_dmanum_set(strip, _DMA_CHANNEL)
        status = ws.ws2811_init(strip)
        if status:
            ws.delete_ws2811_t(strip)  # It has cleaned up after itself.
            self._check(status)
        Ws281xOutput._in_use = True
        self._clock = WireClock(fit.tick * _TICKS, chip.reset_us)
        atexit.register(self.close)  # DMA outlives the process, and would read freed memory.

    def _check(self, status: int) -> None:
        if status:
            cause = self._ws.ws2811_get_return_t_str(status)
            raise RuntimeError(
                f"rpi_ws281x cannot drive GPIO{self._gpio}: {cause}."
                " Move the wire to board.MOSI, which does not need it"
            )

    def send(self, frame: bytearray) -> None:
        if self._strip is None:
            raise RuntimeError("The program is ending, and this strip has been closed")
        set_led, channel, width = self._ws.ws2811_led_set, self._channel, self._width
        fourths = frame[3::4] if width == 4 else bytes(len(frame) // 3)
        pixels = zip(frame[::width], frame[1::width], frame[2::width], fourths, strict=True)
        for index, (first, second, third, fourth) in enumerate(pixels):
            set_led(channel, index, fourth << 24 | first << 16 | second << 8 | third)
        self._clock.start()
        self._check(self._ws.ws2811_render(self._strip))
        self._clock.note_write(len(frame), len(frame))

    def wait(self) -> None:
        if self._strip is not None:
            self._check(self._ws.ws2811_wait(self._strip))
        self._clock.wait()

    def close(self) -> None:
        if self._strip is None:
            return
        self._clock.wait()
        strip, self._strip = self._strip, None
        atexit.unregister(self.close)
        self._ws.ws2811_fini(strip)
        self._ws.delete_ws2811_t(strip)
        Ws281xOutput._in_use = False
