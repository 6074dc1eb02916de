"""tczm-pixels run: an unchanged program for a board or a Pi, on this computer."""

import os
import sys
from argparse import Namespace
from contextlib import ExitStack, closing
from pathlib import Path
from unittest import mock

from ..errors import UserError, check_output
from ..preview import images
from ..preview.firmware import pretend_firmware
from ..preview.keyboard import Keyboard
from ..preview.layout import Layout, from_args
from ..preview.player import Player
from ..preview.program import Program
from ..preview.simulation import Simulation
from ..preview.terminal import watch


def _no_frame(simulation: Simulation) -> str:
    why = simulation.inputs.waited_for() or "Is show() called?"
    return f"The program sent no frame to a pin. {why}"


def _save(path: Path, simulation: Simulation, layout: Layout, least_seconds: float) -> None:
    recordings = {strip.name: simulation.recordings[strip.name] for strip in simulation.in_order()}
    if not recordings:
        raise UserError(f"Nothing was saved. {_no_frame(simulation)}")
    last_frame = max(recording[-1][0] for recording in recordings.values())
    seconds = max(simulation.clock.now, last_frame, least_seconds)
    seconds = min(seconds, simulation.seconds or seconds)
    for strip in simulation.in_order():
        print(strip.status())
    images.save(path, recordings, seconds, layout)


def _report(simulation: Simulation, program: Program, args: Namespace, layout: Layout) -> int:
    inputs, strips = simulation.inputs, simulation.in_order()
    if misfit := layout.misfit([len(strip) for strip in strips]):
        print(f"tczm-pixels: {misfit}", file=sys.stderr)
    if isinstance(simulation.failure, KeyboardInterrupt):
        return 130
    if simulation.failure:
        print(program.explain(simulation.failure), file=sys.stderr)
        return 1
    if inputs.unused():
        print(f"tczm-pixels: {inputs.unused()}", file=sys.stderr)
    if args.save:  # Pixels keep their last frame after the program ends.
        _save(args.save, simulation, layout, 0 if args.frames else args.seconds or 0)
    if not strips:
        print(_no_frame(simulation))
    elif inputs.waited_for() and not any(strip.has_lit for strip in strips):
        print(f"The pixels stayed dark. {inputs.waited_for()}")
    return 0


def run(args: Namespace) -> int:
    layout = from_args(args)
    save = args.save = args.save and check_output(args.save, images.SUFFIXES)
    program = Program(args.program, args.arguments)
    seconds = args.seconds or (10 if save and not args.frames else None)
    simulation = Simulation(
        args.board,
        args.chip,
        seconds,
        args.frames,
        bool(save),
        args.input,
        program.folder,
        program.is_for_linux,
    )
    inputs, keyboard, player = simulation.inputs, Keyboard(), Player(simulation)
    real_input = input

    def ask(prompt: str = "") -> str:
        with player.asking(), keyboard.lent():
            return real_input(prompt)

    def take_keys() -> None:
        for key in keyboard.read() if not save and inputs.legend() else "":
            inputs.type_key(key, simulation.clock.now)
        refresh()

    def report() -> int:
        stack.close()
        return _report(simulation, program, args, layout)

    os.chdir(program.folder)
    sys.dont_write_bytecode = True  # The folder may be the board's own drive.
    path = [str(program.folder), str(program.folder / "lib"), *sys.path]
    shown = (list, str) if save else (simulation.in_order, inputs.legend)
    with ExitStack() as stack:
        refresh = stack.enter_context(watch(layout, *shown))
        stack.enter_context(closing(keyboard))
        stack.enter_context(mock.patch.multiple(sys, path=path, argv=program.argv))
        stack.enter_context(mock.patch("builtins.input", ask))
        stack.enter_context(pretend_firmware(simulation))
        return player.play(program.execute, take_keys, report)
