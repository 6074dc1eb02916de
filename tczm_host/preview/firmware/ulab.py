"""ulab, as NumPy with ulab's names and defaults."""

import math
from types import ModuleType
from typing import Any

import numpy as np

from ..simulation import Simulation
from .parts import module


def _array(values: Any, dtype: Any = float) -> Any:
    # ulab takes any iterable, makes floats unless told, and wraps what does not fit.
    return np.array(values if isinstance(values, np.ndarray) else list(values)).astype(dtype)


def modules(simulation: Simulation) -> list[ModuleType]:
    numpy = module(
        "ulab.numpy",
        __getattr__=lambda name: getattr(np, name),
        array=_array,
        float=np.float64,
        ndinfo=np.info,
        trapz=getattr(np, "trapezoid", None) or vars(np)["trapz"],  # NumPy 2 renamed it.
        **{name: np.vectorize(getattr(math, name)) for name in ("erf", "erfc", "gamma", "lgamma")},
    )
    utils = module("ulab.utils", spectrogram=lambda signal: np.abs(np.fft.fft(signal)))
    return [module("ulab", numpy=numpy, utils=utils, dtype=np.dtype, __path__=[]), numpy, utils]
