"""A Python that has imported the command's libraries, but none of ours, and forks for each run.

Each line in is a request, and the replies are the child's id and then its status.
"""

import gc
import json
import os
import runpy
import sys

for name in "asyncio numpy PIL.Image rich.console rich.live time_machine unittest.mock".split():
    __import__(name)
gc.freeze()

while line := sys.stdin.readline():
    if not (child := os.fork()):
        break
    print(child, flush=True)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
else:
    sys.exit()

sys.argv[1:], sys.path[0], environment, streams = json.loads(line)
os.chdir(sys.path[0])
os.environ.clear()
os.environ.update(environment)
for number, path in enumerate(streams):
    os.dup2(os.open(path, os.O_RDWR | os.O_APPEND), number)
runpy.run_module("tczm_host", run_name="__main__", alter_sys=True)
