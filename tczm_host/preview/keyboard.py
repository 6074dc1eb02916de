"""Keys as they are typed, with no wait for Enter."""

import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager

if sys.platform == "win32":
    import msvcrt
else:
    import termios
    import tty


class Keyboard:
    """It leaves the terminal alone until the first read(), so a program may use input()."""

    def __init__(self) -> None:
        self._restore: list[object] | None = None
        self._is_lent = False

    def read(self) -> str:
        if self._is_lent or not (sys.stdin and sys.stdin.isatty()):
            return ""
        if sys.platform == "win32":
            return msvcrt.getwch() if msvcrt.kbhit() else ""
        if self._restore is None:
            self._restore = termios.tcgetattr(sys.stdin)
            tty.setcbreak(sys.stdin, termios.TCSANOW)
        if select.select([sys.stdin], [], [], 0)[0]:
            return os.read(sys.stdin.fileno(), 64).decode(errors="ignore")
        return ""

    def close(self) -> None:
        if self._restore is not None and sys.platform != "win32":
            termios.tcsetattr(sys.stdin, termios.TCSANOW, self._restore)  # type: ignore[arg-type]
        self._restore = None

    @contextmanager
    def lent(self) -> Iterator[None]:
        """For the program's own input()."""
        self._is_lent = True
        self.close()
        try:
            yield
        finally:
            self._is_lent = False
