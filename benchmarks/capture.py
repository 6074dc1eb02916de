"""tczm-pixels check on 5 million edges, beside the library that only reads each format."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

PEERS = {
    "vcd": "import sys, vcd.reader\nfor _ in vcd.reader.tokenize(open(sys.argv[1], 'rb')): pass",
    "csv": "import sys, csv\nfor _ in csv.reader(open(sys.argv[1])): pass",
    "sr": "import sys, zipfile\nzipfile.ZipFile(sys.argv[1]).testzip()",
}
FRAMES, BITS, SAMPLE_NS = 102, 1024 * 24, 1000 / 24


def write_captures(folder):
    import numpy as np

    rng = np.random.default_rng(0)
    with (
        open(folder / "c.vcd", "w") as vcd,
        open(folder / "c.csv", "w") as csv,
        zipfile.ZipFile(folder / "c.sr", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as sr,
    ):
        vcd.write("$timescale 1 ns $end $var wire 1 ! D0 $end $enddefinitions $end\n#0 0!\n")
        csv.write("Time [s],Channel 0\n0,0\n")
        sr.writestr("metadata", "[device 1]\nsamplerate=24 MHz\nprobe1=D0\nunitsize=1\n")
        length = int((BITS * 912 + 300_000) / SAMPLE_NS)
        for frame in range(FRAMES):
            rises = 200_000 + 912 * np.arange(BITS)
            edges = np.column_stack([rises, rises + rng.choice([304, 608], BITS)]).ravel()
            samples = np.ceil(edges / SAMPLE_NS)
            levels = np.searchsorted(samples, np.arange(length), "right") % 2
            sr.writestr(f"logic-1-{frame + 1}", levels.astype(np.uint8).tobytes())
            times = ((samples + frame * length) * SAMPLE_NS).round().astype(int).tolist()
            vcd.writelines(f"#{t} {~i & 1}!\n" for i, t in enumerate(times))
            csv.writelines(f"{t / 1e9:.9f},{~i & 1}\n" for i, t in enumerate(times))


def measure(*arguments):
    """Seconds of CPU time, which other programs disturb less than the clock's, and megabytes."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


with tempfile.TemporaryDirectory() as name:
    write_captures(Path(name))
    print(f"{FRAMES * BITS * 2} edges, judged against all five parts")
    for suffix, peer in PEERS.items():
        path = f"{name}/c.{suffix}"
        seconds, megabytes = measure("-m", "tczm_host", "check", path)
        ratio = seconds / measure("-c", peer, path)[0]
        print(f"{suffix:4}{seconds:5.1f} s {megabytes:4.0f} MB {ratio:5.2f} x the time of the peer")
