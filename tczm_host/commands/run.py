"""tczm-pixels run: an unchanged code.py on this computer."""

import os
import sys
import traceback
from argparse import Namespace
from contextlib import closing
from pathlib import Path
from typing import Any
from unittest import mock

from ..boards import using
from ..errors import UserError, check_output, printable
from ..preview import images
from ..preview.backend import SimulatedBoard
from ..preview.firmware import pretend_firmware
from ..preview.firmware.missing import NotSimulated
from ..preview.keyboard import Keyboard
from ..preview.simulation import Simulation
from ..preview.strip import Layout
from ..preview.terminal import watch
from ..text import open_text


def _explain(error: BaseException, program: Path, source: str) -> str:
    """The error, under the user's own lines and none of the libraries'."""
    places = [
        (frame.filename, frame.lineno, frame.line)
        for frame in traceback.extract_tb(error.__traceback__)
    ]
    message = str(error)
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno, error.text))
        message = error.msg
    lines = []
    for filename, number, text in places:
        path = Path(filename)
        is_ours = {"site-packages", "tczm_host", "tczm_linux"} & {*path.parts}
        if path.is_relative_to(program.parent) and not is_ours:
            if path == program and number:
                text = "".join(source.split("\n")[number - 1 : number])
            lines.append((path.relative_to(program.parent), number, (text or "").strip()))
    if isinstance(error, NotImplementedError) and not message:
        error = NotSimulated("this hardware", lines[-1][2])
    if isinstance(error, NotSimulated):
        name, number, _ = [line for line in lines if line[0].parts[0] != "lib"][-1]
        return printable(f"{name}, line {number}: {error}. Only pixels, buttons and knobs are")
    if isinstance(error, ModuleNotFoundError):
        message += ". A library must be in lib/ as .py (not .mpy), or installed with pip"
    told = [f"{name}, line {number}: {text}" for name, number, text in lines[-5:]]
    return "\n".join(map(printable, [*told, f"{type(error).__name__}: {message}"]))


def _on_drive(folder: Path, file: Any) -> Any:
    """On a board, /data.txt is beside code.py."""
    is_rooted = isinstance(file, str) and file.startswith("/")
    if is_rooted and (file.count("/") == 1 or (folder / file.split("/")[1]).is_dir()):
        return folder / file[1:]
    return file


def _no_frame(simulation: Simulation) -> str:
    return f"The program sent no frame. {simulation.inputs.waited_for() or 'Is show() called?'}"


def _save(path: Path, simulation: Simulation, layout: Layout, limit: float | None) -> None:
    recordings = simulation.recordings
    if not recordings:
        raise UserError(f"Nothing was saved. {_no_frame(simulation)}")
    seconds = max(simulation.now, *(recording[-1][0] for recording in recordings.values()))
    seconds = min(seconds, limit or seconds)
    if path.suffix.lower() == ".gif":
        images.save_gif(path, list(recordings.values()), seconds, layout)
    else:
        images.save_timeline(path, recordings, seconds)
    for strip in simulation.strips.values():
        print(strip.status())
    print(f"Saved {seconds:.3g} s as {path.name}")


def run(args: Namespace) -> int:
    layout = Layout.from_args(args)
    save = args.save and check_output(args.save, (".gif", ".png"))
    program = (args.program / "code.py" if args.program.is_dir() else args.program).resolve()
    with open_text(program) as file:
        source = file.read()
    seconds = args.seconds or (10 if save and not args.frames else None)
    simulation = Simulation(args.chip, seconds, args.frames, bool(save), args.input)
    inputs, keyboard = simulation.inputs, Keyboard()

    def ask(prompt: str = "") -> str:
        with simulation.paused(), keyboard.lent():
            return input(prompt)

    def execute() -> None:
        code = compile(source, program, "exec", dont_inherit=True)
        exec(
            code,
            {
                "__name__": "__main__",
                "__file__": str(program),
                "input": ask,
                "open": lambda file, *more, **named: open(
                    _on_drive(program.parent, file), *more, **named
                ),
            },
        )

    def take_keys() -> None:
        for key in keyboard.read() if not save and inputs.legend() else "":
            inputs.type_key(key, simulation.now)
        refresh()

    os.chdir(program.parent)
    sys.dont_write_bytecode = True  # The folder may be the board's own drive.
    shown = (list, str) if save else (lambda: list(simulation.strips.values()), inputs.legend)
    with (
        watch(layout, *shown) as refresh,
        closing(keyboard),
        mock.patch.object(
            sys, "path", [str(program.parent), str(program.parent / "lib"), *sys.path]
        ),
        mock.patch.object(sys, "argv", [program.name]),
        pretend_firmware(simulation),
        using(SimulatedBoard(simulation)),
    ):
        failure = simulation.run(execute, take_keys)
    if failure:
        print(_explain(failure, program, source), file=sys.stderr)
        return 1
    if inputs.unused():
        print(f"tczm-pixels: {inputs.unused()}", file=sys.stderr)
    if save:
        _save(save, simulation, layout, seconds)
    if not simulation.strips:
        print(_no_frame(simulation))
    elif inputs.waited_for() and not any(strip.has_lit for strip in simulation.strips.values()):
        print(f"The pixels stayed dark. {inputs.waited_for()}")
    return 0
