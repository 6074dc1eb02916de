"""A Python that forks for each program. Starting one afresh takes seconds under qemu.

It imports only what keeps no state about the Pi. Each line in is a request, and the replies are
the child's id and then its status. The child leaves the loop, and ends as any program does.
"""

import ctypes
import importlib.metadata  # noqa: F401
import json
import os
import sys

for name in "adafruit_pixelbuf gpiod inspect packaging.requirements random subprocess".split():
    __import__(name)

while line := sys.stdin.readline():
    if not (child := os.fork()):
        break
    print(child, flush=True)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
else:
    sys.exit()

source, settings = json.loads(line)
os.environ.update(settings)
printed = os.open(f"{settings['PI_FOLDER']}/printed", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
os.dup2(printed, 1)
os.dup2(printed, 2)
ctypes.CDLL(None).boot()
exec(source)
