"""``dimmer``: one gain for all of the light."""

from .._numbers import gain_of, number

if False:  # For the type checker only.
    from .._types import Light, Unchecked


def configure(light: "Light", dimmer: "Unchecked") -> None:
    dimmer = 1.0 if dimmer is None else dimmer
    light.dimmer_gain = gain_of(number("dimmer", dimmer, 0, 1))
    light.dimmer = dimmer
