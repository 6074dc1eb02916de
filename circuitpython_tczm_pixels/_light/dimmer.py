"""``dimmer``, and ``dither`` with it: light keeps its fractions, and is rounded once, last."""

from .._numbers import FULL, NEAREST, NO_CURVE, fraction, gain_of, number, scaled

if False:  # For the type checker only.
    from .._types import Curve, Dither, Grant, Light, Unchecked


class Dimmer:
    def __init__(self, gain: int, pattern: "Dither | None") -> None:
        self.gain, self.pattern = gain, pattern
        self.cycle = pattern.cycle if pattern else 1  # The frames that go out for each show().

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
        width = len(light.order)
        sums = arrays.light_sums(loaded, width) if arrays else _light_sums(frame, curve, width)
        sums = [scaled(total, factor) for total, factor in zip(sums, light.balance)]
        parts = limit.current([total & 255 for total in sums])
        fitting, allowed = grant(limit.current([total >> 8 for total in sums]) + (parts >> 8))
        if self.pattern and fitting < FULL:  # Leave room to round up, or most frames are redone.
            fitting -= scaled(fitting, min(fraction(limit.one_level >> 4, allowed), FULL >> 5))
        gain = scaled(fitting, gain)
        return limit.fit(arrays, frames_at, 256, allowed)


def _light_sums(frame: bytearray, curve: "Curve | None", width: int) -> "list[int]":
    lights, _ = curve or NO_CURVE
    sums = []
    for channel in range(width):
        total = 0
        for i in range(channel, len(frame), width):
            total += lights[frame[i]]
        sums.append(total)
    return sums


def dimmer_of(dimmer: "Unchecked", pattern: "Dither | None") -> "Dimmer | None":
    gain = gain_of(number("dimmer", dimmer, 0, 1))
    return Dimmer(gain, pattern) if pattern or gain < FULL else None


def configure(light: "Light", value: "Unchecked") -> None:
    value = 1.0 if value is None else value
    light.dimmer, light.fine = value, dimmer_of(value, light.fine.pattern if light.fine else None)
