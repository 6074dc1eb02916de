"""tczm-pixels run: an unchanged code.py on this computer."""

import os
import sys
import traceback
from argparse import Namespace
from pathlib import Path

from ..errors import UserError, check_output
from ..preview import images
from ..preview.firmware import pretend_board
from ..preview.simulation import Simulation
from ..preview.strip import Layout
from ..preview.terminal import watch
from ..text import open_text, printable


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
        if path.is_relative_to(program.parent) and not {"site-packages", "tczm_host"} & {
            *path.parts
        }:
            if path == program and number:
                text = "".join(source.split("\n")[number - 1 : number])
            lines.append(
                f"{path.relative_to(program.parent)}, line {number}: {(text or '').strip()}"
            )
    if isinstance(error, ImportError):
        message += ". A library must be in lib/ as .py (not .mpy), or installed with pip"
    elif isinstance(error, NotImplementedError):
        message = "This needs hardware that is not simulated: only pixels, pins and clocks are"
    return "\n".join(map(printable, [*lines[-5:], f"{type(error).__name__}: {message}"]))


def _save(path: Path, simulation: Simulation, layout: Layout, limit: float | None) -> None:
    recordings = simulation.recordings
    if not recordings:
        raise UserError("The program sent no frame, so there is nothing to save. Is show() called?")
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
    simulation = Simulation(args.chip, seconds, args.frames, record=bool(save))

    def execute() -> None:
        code = compile(source, program, "exec", dont_inherit=True)
        exec(code, {"__name__": "__main__", "__file__": str(program)})

    os.chdir(program.parent)
    sys.dont_write_bytecode = True  # The folder may be the board's own drive.
    own_path = sys.path[:]
    with watch(layout, lambda: [] if save else list(simulation.strips.values())) as refresh:
        sys.path[:0] = [str(program.parent), str(program.parent / "lib")]
        with pretend_board(simulation):
            failure = simulation.run(execute, refresh)
        sys.path[:] = own_path
    if failure:
        print(_explain(failure, program, source), file=sys.stderr)
        return 1
    if save:
        _save(save, simulation, layout, seconds)
    elif not simulation.strips:
        print("The program sent no frame. With auto_write=False, call show().")
    return 0
