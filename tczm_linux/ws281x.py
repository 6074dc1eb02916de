"""A chip's own waveform on a Pi 0 to 4: rpi_ws281x's PWM or PCM, clocked from the crystal."""

import ctypes
import sys
from collections.abc import Iterator
from typing import Any

from .blinka_pin import BLINKA_WS281X
from .device import pack_words
from .dma_pins import DmaDevice, pwm_channel
from .handed import Chip, Choice, Offer, Pin, pulses_of
from .pi import SPI_GPIO, Pi, require_memory_access
from .wire_clock import WireClock

_TICKS = 3  # It sends 100 for a 0 and 110 for a 1.
_DMA_CHANNEL = 10  # The library's own advice: lower ones can corrupt the SD card.
_PLACES = (2, 1, 0, 3)  # In a word, of the bytes that its RGB and RGBW types send in order.
SENT_BYTES_A_PIXEL = 4  # It pads every frame to that of an RGBW strip.


class CrystalClocks:
    """A setting is the rate to ask for. The library rounds its divider down."""

    def __init__(self, pi: Pi) -> None:
        self._hz = pi.crystal_hz

    def offers(self, bit_ns: float) -> Iterator[Offer]:
        for divider in range(2, min(int(bit_ns * self._hz / 1e9) + 3, 4096)):
            yield 0, self._hz // (_TICKS * divider), 1e9 * divider / self._hz, _TICKS

    def can_send(self, zero: int, one: int, ticks: int) -> bool:
        return (zero, one) == (1, 2)


class _Controller:
    """rpi_ws281x, set up for one or two strands. Each render sends them all."""

    def __init__(self, ws: Any, outputs: "list[Ws281xOutput]", rate: int, bit_ns: float) -> None:
        self._ws, self.outputs = ws, outputs
        self._handle = handle = ws.new_ws2811_t()
        for output in outputs:
            for gpio in output.gpios:
                channel = ws.ws2811_channel_get(handle, pwm_channel(gpio))
                ws.ws2811_channel_t_count_set(channel, output.length)
                ws.ws2811_channel_t_gpionum_set(channel, gpio)
                ws.ws2811_channel_t_brightness_set(channel, 255)
                layout = ws.WS2811_STRIP_RGB if len(output.order) == 3 else ws.SK6812_STRIP_RGBW
                ws.ws2811_channel_t_strip_type_set(channel, layout)
        ws.ws2811_t_freq_set(handle, rate)
        ws.ws2811_t_dmanum_set(handle, _DMA_CHANNEL)
        if status := ws.ws2811_init(handle):
            ws.delete_ws2811_t(handle)  # It has cleaned up after itself.
            self._check(status)
        self._clock = WireClock(bit_ns, max(output.chip.reset_us for output in outputs))

    def _check(self, status: int) -> None:
        if status:
            raise RuntimeError(
                f"rpi_ws281x cannot drive GPIO{self.outputs[-1].gpios[0]}:"
                f" {self._ws.ws2811_get_return_t_str(status)}."
                " Move the wire to board.MOSI, which does not need it"
            )

    def render(self) -> None:
        ws = self._ws
        for output in self.outputs:
            for gpio, words in zip(output.gpios, output.words, strict=False):
                channel = ws.ws2811_channel_get(self._handle, pwm_channel(gpio))
                # The package can set only one pixel at a call, so its array is written directly.
                ctypes.memmove(int(ws.ws2811_channel_t_leds_get(channel)), words, len(words))
        self._clock.start()  # A render rewrites what DMA is reading, and only then waits for it.
        self._check(ws.ws2811_render(self._handle))
        size = SENT_BYTES_A_PIXEL * max(output.length for output in self.outputs)
        self._clock.note_write(size, size)

    def wait(self) -> None:
        self._clock.wait()
        self._check(self._ws.ws2811_wait(self._handle))

    def stop(self) -> None:
        self._clock.wait()
        self._ws.ws2811_fini(self._handle)
        self._ws.delete_ws2811_t(self._handle)


class Ws281xOutput(DmaDevice, CrystalClocks):
    is_exact = True
    pulses: tuple[float, float, float]
    _controller: _Controller | None = None  # One for the class: there is one in the Pi.
    _pin_of_channel: dict[int, Any] = {}

    def __init__(self, pins: list[Pin], pi: Pi) -> None:
        super().__init__(pins)
        CrystalClocks.__init__(self, pi)
        self.words: list[bytes] = []
        try:
            import _rpi_ws281x
        except ImportError as error:
            raise RuntimeError(
                "This pin needs rpi_ws281x. Install this library with its [pi] extra, or move the"
                " wire to board.MOSI"
            ) from error
        self._ws = _rpi_ws281x

    def open(self, chip: Chip, n: int, order: str, choices: list[Choice]) -> None:  # type: ignore[override]
        self.choices = choices
        super().open(chip, n, order)

    def claim(self) -> None:
        outputs = [*self.company(), self]
        require_memory_access()
        self._start(outputs)

    def _start(self, outputs: "list[Ws281xOutput]") -> None:
        shared = [c for c in self.choices if all(c in output.choices for output in outputs)]
        if not shared:
            raise ValueError(
                f"The PWM channels share one clock, and none suits both the {outputs[0].chip.name}"
                f" and the {outputs[1].chip.name}. Move one of the strips to board.MOSI"
            )
        self._stop()
        if blinka := self._blinka_on_dma():
            blinka.neopixel_cleanup()  # Its next frame starts it again.
        for pin in self.pins:
            earlier = self._pin_of_channel.get(pwm_channel(pin.id), pin)
            if earlier.id != pin.id:  # It would carry this strand's signal too.
                earlier.init(mode=earlier.OUT)
            self._pin_of_channel[pwm_channel(pin.id)] = pin
        pulses = pulses_of(shared[0])
        Ws281xOutput._controller = _Controller(self._ws, outputs, shared[0][0], pulses[2])
        for output in outputs:
            output.pulses = pulses

    def _stop(self) -> None:
        controller, Ws281xOutput._controller = self._controller, None
        if controller:
            controller.stop()

    def _blinka_on_dma(self) -> Any:
        """Blinka's module, if a strip of stock neopixel's has set the clock since we did."""
        blinka: Any = sys.modules.get(BLINKA_WS281X)
        if handle := getattr(blinka, "_led_strip", None):
            first = self._ws.ws2811_channel_get(handle, 0)
            return blinka if self._ws.ws2811_channel_t_gpionum_get(first) != SPI_GPIO else None
        return None

    def write(self, frame: bytearray) -> None:
        places = _PLACES[: len(self.order)]
        self.words = [bytes(pack_words(strand, places)) for strand in self.strands(frame)]
        if not self._controller or self._blinka_on_dma():
            self._start([device for device in self.claimed if isinstance(device, Ws281xOutput)])
        assert self._controller
        self._controller.render()

    def finish(self) -> None:
        if self._controller:
            self._controller.wait()

    def release(self) -> None:
        self._stop()  # If a strip is left, its next frame starts the hardware for it alone.
