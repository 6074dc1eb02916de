"""tczm-pixels install: the board's files, onto a board or into a zip."""

import errno
import os
import shutil
import subprocess
import tempfile
import zipfile
from argparse import Namespace
from pathlib import Path

import psutil

import circuitpython_tczm_pixels

from ..errors import UserError, check_output, printable
from ..web_workflow import WebBoard

_SOURCE = Path(circuitpython_tczm_pixels.__file__).parent
_NAME = _SOURCE.name


def compile_file(mpy_cross: str, path: Path, root: Path) -> bytes:
    name = path.relative_to(root).as_posix()  # What a traceback on the board shows.
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.mpy")
        command = [mpy_cross, "-o", str(output), "-s", name, str(path)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode or not output.exists():
            raise UserError(f"{mpy_cross} could not compile {name}: {done.stderr.strip()}")
        compiled = output.read_bytes()
    if not compiled.startswith(b"C"):
        raise UserError(f"{mpy_cross} is MicroPython's. A board needs CircuitPython's mpy-cross")
    return compiled


def board_files(mpy_cross: str | None = None) -> dict[str, bytes]:
    """The contents of each file, by its path in the library's folder."""
    files = {}
    for path in sorted(_SOURCE.rglob("*.py")):
        name = path.relative_to(_SOURCE).as_posix()
        if mpy_cross:
            files[name.removesuffix(".py") + ".mpy"] = compile_file(mpy_cross, path, _SOURCE.parent)
        else:
            files[name] = path.read_bytes()
    return files


def _find_drive() -> Path:
    drives = set()
    for partition in psutil.disk_partitions(all=True):
        path = Path(partition.mountpoint)
        is_fat = partition.fstype.lower().startswith(("fat", "vfat", "msdos"))
        # On Windows the path is only a letter, and anywhere a drive can be renamed.
        if path.name.startswith("CIRCUITPY") or (is_fat and os.path.isfile(path / "boot_out.txt")):
            drives.add(path)
    if len(drives) == 1:
        return drives.pop()
    found = (
        f"Found {' and '.join(sorted(map(str, drives)))}" if drives else "Found no CIRCUITPY drive"
    )
    raise UserError(
        f"{found}. Plug in one board, or give its path: tczm-pixels install PATH. For a board with"
        " no drive, give --host"
    )


def _replace(lib: Path, files: dict[str, bytes]) -> None:
    """The old copy goes only when the new one is whole on the drive."""
    target, new, old = lib / _NAME, lib / f".{_NAME}.new", lib / f".{_NAME}.old"
    try:
        shutil.rmtree(new, ignore_errors=True)
        for name, data in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            with (new / name).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        if target.exists():
            shutil.rmtree(old, ignore_errors=True)
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for leftover in new, old:
            shutil.rmtree(leftover, ignore_errors=True)
    if hasattr(os, "sync"):
        os.sync()


def run(args: Namespace) -> int:
    files = board_files(args.mpy_cross)
    size = f"{len(files)} files, {sum(map(len, files.values())) / 1024:.0f} KB"
    if args.zip:
        with zipfile.ZipFile(
            check_output(args.zip, (".zip",)), "w", zipfile.ZIP_DEFLATED
        ) as archive:
            for name, data in files.items():
                archive.writestr(f"{_NAME}/{name}", data)
        print(f"Wrote {args.zip} ({size}). Unpack it, and drag the folder into lib/ on the board.")
        return 0

    if args.host is not None:
        WebBoard(args.host, args.password).replace(_NAME, files)
        print(f"Installed lib/{_NAME} on {printable(args.host)} ({size}).")
        return 0

    drive = args.drive or _find_drive()
    if not drive.is_dir():
        raise UserError(f"There is no drive or folder {drive}. Give the path of CIRCUITPY")
    lib = drive if drive.name.lower() == "lib" else drive / "lib"
    try:
        _replace(lib, files)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            fix = f"is full. Make room for {size}, or use --mpy-cross for smaller files"
        elif error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
            fix = "is read-only. Reset the board, and check that boot.py does not remount it"
        else:
            fix = f"could not be written: {error.strerror}. Plug it in again"
        raise UserError(f"{drive} {fix}. Any older copy is untouched") from None
    print(f"Installed {lib / _NAME} ({size}).")
    return 0
