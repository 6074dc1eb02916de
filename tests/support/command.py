"""The command, as a user runs it."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "tczm_host"]
MPY_CROSS = str(Path(sys.executable).with_name("mpy-cross"))  # MicroPython's, from PyPI.
MICROPYTHON = Path(sys.executable).with_name("micropython")


def tczm(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
