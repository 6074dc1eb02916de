"""Reads a logic analyser's or a scope's capture and judges it against a datasheet."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
