"""The library as a board gets it: the files that its chip can use, compiled or not."""

import subprocess
import tempfile
from pathlib import Path

import circuitpython_tczm_pixels

from .errors import UserError
from .firmware import Firmware

_SOURCE = Path(circuitpython_tczm_pixels.__file__).parent
FOLDER = _SOURCE.name
#: CircuitPython's own compilers for these give the bytes of the pinned one, but for the first.
COMPILED_FOR = (9, 10)

# A file that a program can ask for is replaced by a few lines that say why it is not there.
_NO_PIO = """
class PIOOutput:
    def __init__(self, pin, **options):
        pass

    def send(self, *given):
        raise RuntimeError(
            "PIOOutput, and a list of pins, need an RP2040 or RP2350."
            + " Here, give Pixels one pin and exact=True, or an SPIOutput"
        )

    open = send
"""


def _no_ram(what: str, cure: str) -> str:
    return f'raise MemoryError("This board has too little RAM for {what}. {cure}")\n'


def _left_out(firmware: Firmware) -> dict[str, str | None]:
    """Each file that the chip cannot use, with what stands in its place."""
    chip = firmware.chip.lower()
    if not chip.startswith(("rp2", "sam", "esp32", "nrf", "stm32", "imxrt")):
        return {}
    names: dict[str, str | None] = dict.fromkeys(["_linux", "outputs/backend"])
    if chip.startswith("rp2"):
        return names | dict.fromkeys(["outputs/_mosi", "outputs/_advice", "outputs/_any_pin"])
    names |= dict.fromkeys(["outputs/pio_program", "outputs/_strands", "outputs/_pio_advice"])
    names["outputs/pio"] = _NO_PIO
    if chip.startswith("samd21"):  # It has no ulab, and 18,000 bytes of heap.
        names |= dict.fromkeys(["_arrays", "_light/arrays", "outputs/_spi_arrays"])
        names |= dict.fromkeys(["outputs/_any_pin", "outputs/_spi_limits"])
        names["supply"] = _no_ram("a Supply", "Give each strip a max_milliamps of its own")
        if firmware.lacks_pixelbuf:  # The library in its place takes 5,000 of them.
            names |= dict.fromkeys(["outputs/_mosi", "outputs/_advice", "outputs/spi_clocks"])
            names |= dict.fromkeys(["outputs/_without_pio", "_light/polynomial"])
            names["outputs/choice"] = _no_ram("exact=True, or a list of pins", "Use one plain pin")
            names["_light/dither"] = _no_ram("dither", "Leave it out")
            names["_light/fine_limit"] = _no_ram("a limit and a dimmer", "Dim with brightness")
    return names


def own_compiler() -> str | None:
    """MicroPython's, from PyPI. None on a computer that it has no wheel for, or cannot run on."""
    try:
        import mpy_cross

        mpy_cross.fix_perms()
        subprocess.run([mpy_cross.mpy_cross, "--version"], capture_output=True, check=True)
    except (ImportError, OSError, SystemExit, subprocess.CalledProcessError):
        return None
    return mpy_cross.mpy_cross


def compile_source(compiler: str, source: bytes, name: str) -> bytes:
    """:param name: What a traceback on the board shows."""
    with tempfile.TemporaryDirectory() as folder:
        given, output = Path(folder, "in.py"), Path(folder, "out.mpy")
        given.write_bytes(source)
        command = [compiler, "-o", str(output), "-s", name, str(given)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode or not output.exists():
            raise UserError(f"{compiler} could not compile {name}: {done.stderr.strip()}")
        return output.read_bytes()


def source_files(firmware: Firmware) -> dict[str, bytes]:
    """The contents of each file, by its path in the library's folder."""
    paths = sorted(_SOURCE.rglob("*.py"))
    files = {path.relative_to(_SOURCE).as_posix(): path.read_bytes() for path in paths}
    for name, stand_in in _left_out(firmware).items():
        del files[f"{name}.py"]
        if stand_in:
            files[f"{name}.py"] = stand_in.encode()
    return files


def compiled_files(firmware: Firmware, compiler: str, is_own: bool = False) -> dict[str, bytes]:
    """:param is_own: Whether the compiler is own_compiler(), and not CircuitPython's."""
    files = {}
    for name, source in source_files(firmware).items():
        compiled = compile_source(compiler, source, f"{FOLDER}/{name}")
        if is_own and not compiled.startswith(b"M\6"):
            raise UserError("This mpy-cross is not the version that we need. Add --source")
        if not (is_own or compiled.startswith(b"C")):
            raise UserError(f"{compiler} is MicroPython's. Give CircuitPython's mpy-cross, or none")
        files[name.removesuffix(".py") + ".mpy"] = b"C" + compiled[1:]
    return files
