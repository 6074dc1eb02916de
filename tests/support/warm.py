"""The command in a process of its own, without the half second that its libraries take to load."""

import atexit
import functools
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from subprocess import PIPE

from support import command


@functools.cache
def _server():
    start = [sys.executable, "-m", "support.warm_server"]
    server = subprocess.Popen(start, cwd=command.ROOT / "tests", stdin=PIPE, stdout=PIPE, text=True)
    atexit.register(server.communicate)
    return server


def tczm(*arguments, cwd=".", input="", **options):
    if options or sys.platform != "linux":
        return command.tczm(*arguments, cwd=cwd, input=input, **options)
    server, arguments = _server(), list(map(str, arguments))
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        for path, text in zip(streams, (input, "", ""), strict=True):
            path.write_text(text)
        request = [arguments, Path(cwd).resolve(), dict(os.environ), streams]
        print(json.dumps(request, default=str), file=server.stdin, flush=True)
        timeout = threading.Timer(120, os.kill, [int(server.stdout.readline()), signal.SIGKILL])
        timeout.start()
        try:
            status = int(server.stdout.readline())
        finally:
            timeout.cancel()
        return subprocess.CompletedProcess(arguments, status, *map(Path.read_text, streams[1:]))
