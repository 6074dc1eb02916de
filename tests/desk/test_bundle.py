"""The real circuitpython-build-tools bundles the library, and the real circup reads it, offline."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support.command import ROOT, contents

from circuitpython_tczm_pixels import __version__
from tczm_host.cli import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="circup's folders move only there")

NAME = "circuitpython_tczm_pixels"
TOOLS = Path(sys.executable).parent
BOOT_OUT = (
    "Adafruit CircuitPython 10.2.1 on 2026-05-13; Raspberry Pi Pico with rp2040\r\n"
    "Board ID:raspberry_pi_pico\r\n"
)


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """The bundle of a tagged release, where circup keeps one that it has downloaded."""
    home = tmp_path_factory.mktemp("home")
    clone, data = home / "clone", home / "circup"
    for name in NAME, "tczm_host", "tczm_linux", "examples":
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "requirements.txt", "setup.py":
        shutil.copy(ROOT / name, clone)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(home))
        patch.setenv("XDG_CACHE_HOME", str(home))
        patch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        git = "git", "-c", "user.name=test", "-c", "user.email=test"
        for step in "init", "commit --allow-empty -m release", f"tag {__version__}":
            run(*git, *step.split(), cwd=clone)
        # For a compiled bundle, the tool would download CircuitPython's compiler.
        options = "--filename_prefix bundle --library_location . --only py".split()
        run(TOOLS / "circuitpython-build-bundles", *options, cwd=clone)
        with zipfile.ZipFile(clone / f"bundles/bundle-py-{__version__}.zip") as archive:
            archive.extractall(data / "local/bundle-py")
        (data / "bundle_config.json").write_text(json.dumps({"local": "local/bundle"}))
        (data / "circup.json").write_text(json.dumps({"local/bundle": [__version__]}))
        yield data / f"local/bundle-py/bundle-py-{__version__}"


@pytest.fixture
def drive(tmp_path, bundle):
    (tmp_path / "CIRCUITPY/lib").mkdir(parents=True)
    (tmp_path / "CIRCUITPY/boot_out.txt").write_text(BOOT_OUT)
    return tmp_path / "CIRCUITPY"


def circup(drive, *arguments):
    return run(TOOLS / "circup", "--offline", "--path", drive, *arguments, cwd=drive)


def test_the_bundle_carries_the_driver_as_it_is_and_no_other_package(bundle):
    driver = {f"{NAME}/{name}": data for name, data in contents(ROOT / NAME).items()}
    assert contents(bundle / "lib") == {n: d for n, d in driver.items() if "__pycache__" not in n}
    assert (bundle / "requirements" / NAME / "requirements.txt").exists()


@pytest.mark.parametrize("way", ["compiled", "--source", "--zip", "--compiled-zip", "circup"])
def test_circup_reads_the_version_of_every_kind_of_copy(drive, tmp_path, way):
    if way == "circup":
        circup(drive, "install", "--py", NAME)
    elif way.endswith("zip"):
        assert main(["install", way, str(tmp_path / "lib.zip")]) == 0
        shutil.unpack_archive(tmp_path / "lib.zip", drive / "lib")
    else:
        assert main(["install", str(drive), *[way] * (way == "--source")]) == 0
    assert (drive / "lib" / NAME / "__init__.mpy").exists() == ("compiled" in way)
    assert f"{NAME}=={__version__}" in circup(drive, "freeze").splitlines()
    assert "are up to date" in circup(drive, "list")


def test_circup_updates_an_older_copy(drive, bundle):
    assert main(["install", str(drive), "--source"]) == 0
    first = drive / "lib" / NAME / "__init__.py"
    first.write_text(first.read_text().replace(__version__, "0.3.0"))
    assert f"{NAME} 0.3.0 {__version__}" in " ".join(circup(drive, "list").split())
    circup(drive, "update", "--all")
    assert contents(drive / "lib") == contents(bundle / "lib")
