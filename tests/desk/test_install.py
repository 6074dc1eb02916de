"""Getting the library onto a board: the install command, and the Community Bundle's tools."""

import errno
import os
import zipfile
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from circuitpython_build_tools import build
from support.command import MPY_CROSS, ROOT, contents

from tczm_host.cli import main

NAME = "circuitpython_tczm_pixels"
BOARD_FILES = {path.relative_to(ROOT).as_posix() for path in (ROOT / NAME).rglob("*.py")}


@pytest.fixture
def drive(tmp_path):
    for name in "boot_out.txt", "code.py", "lib/other.py", f"lib/{NAME}/outdated.mpy":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    return tmp_path


def test_replaces_the_old_copy_and_touches_nothing_else(drive):
    others = {name: data for name, data in contents(drive).items() if NAME not in name}
    assert main(["install", str(drive)]) == 0
    assert contents(drive) == others | {f"lib/{n}": (ROOT / n).read_bytes() for n in BOARD_FILES}


@pytest.mark.parametrize("number, cause", [(errno.ENOSPC, "full"), (errno.EROFS, "read-only")])
@pytest.mark.parametrize(
    "owner, step, call", [(os, "fsync", 3), (Path, "rename", 1), (Path, "rename", 2)]
)
def test_a_failure_leaves_the_old_copy(
    drive, monkeypatch, capsys, number, cause, owner, step, call
):
    before, real, calls = contents(drive), getattr(owner, step), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise OSError(number, os.strerror(number))
        return real(*arguments)

    monkeypatch.setattr(owner, step, failing)
    assert main(["install", str(drive)]) == 2
    assert cause in capsys.readouterr().err and contents(drive) == before


@pytest.mark.parametrize("fstype", ["vfat", "msdos", "FAT"], ids=["linux", "macos", "windows"])
def test_finds_the_drive(drive, monkeypatch, capsys, fstype):
    mounts = [SimpleNamespace(mountpoint=str(drive / "lib"), fstype=fstype)]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    assert main(["install"]) == 2 and "no CIRCUITPY" in capsys.readouterr().err
    mounts.append(SimpleNamespace(mountpoint=str(drive), fstype=fstype))
    assert main(["install"]) == 0 and (drive / "lib" / NAME / "pixels.py").exists()
    mounts.append(SimpleNamespace(mountpoint=str(drive / "CIRCUITPY1"), fstype=fstype))
    assert main(["install"]) == 2 and "CIRCUITPY1" in capsys.readouterr().err


def test_zip(tmp_path):
    assert main(["install", "--zip", str(tmp_path / "lib.zip")]) == 0
    with zipfile.ZipFile(tmp_path / "lib.zip") as archive:
        assert set(archive.namelist()) == BOARD_FILES


def test_micropythons_compiler_is_refused(drive, capsys):
    assert main(["install", str(drive), "--mpy-cross", MPY_CROSS]) == 2
    assert "CircuitPython's" in capsys.readouterr().err


def test_the_bundle_carries_only_board_code(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "version_string", lambda *_, **__: "1.2.3")
    monkeypatch.chdir(tmp_path)
    build.library(str(ROOT), "./lib", ["circuitpython_"])
    # A checkout that has been run holds __pycache__; the bundle's own does not.
    carried = {name for name in contents(tmp_path / "lib") if "__pycache__" not in name}
    assert carried - {f"{NAME}/_types.pyi"} == BOARD_FILES
    assert '"1.2.3"' in (tmp_path / "lib" / NAME / "__init__.py").read_text()
    assert (tmp_path / "requirements" / NAME / "requirements.txt").exists()
