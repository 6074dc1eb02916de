"""The command, as a user runs it."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PLAIN_FILES = ("__init__", "_platform", "chips", "pixels", "outputs/pin")
COMMAND = [sys.executable, "-m", "tczm_host"]
MPY_CROSS = str(Path(sys.executable).with_name("mpy-cross"))  # MicroPython's, from PyPI.
MICROPYTHON = Path(sys.executable).with_name("micropython")


def tczm(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
