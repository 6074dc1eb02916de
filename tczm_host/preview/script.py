"""--input PIN=VALUE@SECONDS."""

import argparse
import math
import re
from dataclasses import dataclass

WORDS = ("press", "hold", "release", "high", "low")
_ALSO = {"touch": "press", "tap": "press", "true": "high", "false": "low"}


@dataclass(frozen=True)
class Action:
    pin: str
    value: str  # One of WORDS, a level from 0 to 1, or signed steps of an encoder.
    seconds: float


def parse_input(text: str) -> Action:
    match = re.fullmatch(r"(?:BOARD\.)?(\w+)=([^@]+)(?:@(.+?)S?)?", text.upper().replace(" ", ""))
    try:
        if match:
            value, seconds = match[2].lower(), float(match[3] or 0)
            value = _ALSO.get(value, value)
            is_known = value in WORDS or re.fullmatch(r"[-+]\d+", value) or 0 <= float(value) <= 1
            if is_known and 0 <= seconds < math.inf:
                return Action(match[1], value, seconds)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"needs PIN=VALUE@SECONDS, such as D2=press@1.5, not {text!r}. VALUE is"
        f" {', '.join(WORDS)}, a knob's 0 to 1, or an encoder's steps such as +3"
    )
