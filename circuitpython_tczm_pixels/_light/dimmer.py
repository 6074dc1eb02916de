"""``dimmer``, and ``dither`` with it: light keeps its fractions, and is rounded once, last."""

from .._numbers import FULL, NEAREST, gain_of, number, scaled

if False:  # For the type checker only.
    from collections.abc import Callable

    from .._types import Dither, Grant, Light, Unchecked


class Dimmer:
    def __init__(self, gain: int, pattern: "Dither | None") -> None:
        self.gain, self.pattern = gain, pattern
        self.cycle = pattern.cycle if pattern else 1  # The frames that go out for each show().
        self._ask: Callable[..., tuple[int, int, int]] | None = None

    def render(self, light: "Light", frame: bytearray, grant: "Grant | None") -> "list[bytearray]":
        arrays, curve, limit, gain = light.arrays, light.curve, light.limit, self.gain
        loaded = arrays.load(frame, curve) if arrays else []
        offsets = self.pattern.next_cycle() if self.pattern else [NEAREST]

        def frames_at(step: int) -> "list[bytearray]":
            gains = [scaled(factor, gain * step >> 8) for factor in light.balance]
            if arrays:
                return arrays.scale(loaded, gains, offsets)
            outs = [light.work] + [bytearray(len(frame)) for _ in offsets[1:]]
            return [light.scale(frame, curve, gains, *each) for each in zip(offsets, outs)]

        if not (limit and grant):
            return frames_at(256)
        if not self._ask:  # The smallest boards have room for a dimmer, but not for this too.
            from .demand import ask

            self._ask = ask
        fitting, demand, allowed = self._ask(light, limit, frame, loaded, grant)
        gain = scaled(fitting, gain)
        if scaled(demand, gain) + 3 + limit.one_level < allowed:  # It fits, however it is rounded.
            return frames_at(256)
        return limit.fit(arrays, frames_at, 256, allowed)


def dimmer_of(dimmer: "Unchecked", pattern: "Dither | None") -> "Dimmer | None":
    gain = gain_of(number("dimmer", dimmer, 0, 1))
    return Dimmer(gain, pattern) if pattern or gain < FULL else None


def configure(light: "Light", value: "Unchecked") -> None:
    value = 1.0 if value is None else value
    light.dimmer, light.fine = value, dimmer_of(value, light.fine.pattern if light.fine else None)
