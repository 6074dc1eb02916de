"""tczm-pixels check: why does my strip flicker?"""

import json
from argparse import Namespace

from rich.progress import Progress

from ..capture.judge import Judge
from ..capture.report import make_report, print_report, print_suits
from ..capture.signal import Signal
from ..capture.slopes import watched_volts
from ..datasheets import DATASHEETS
from ..errors import UserError, check_output
from ..text import make_console

_STATUS = {"pass": 0, "fail": 1, "unsure": 3}


def _read(args: Namespace) -> tuple[Signal, list[Judge]]:
    console = make_console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Reading", total=1)
        signal = Signal(
            args.capture,
            args.channel,
            args.sample_rate,
            watched_volts(args.supply_volts),
            lambda share: progress.update(task, completed=share),
        )
        chips = [args.chip] if args.chip else DATASHEETS
        judges = [Judge(chip, signal, args.frames, args.supply_volts) for chip in chips]
        for pulses in signal.pulses():
            for judge in judges:
                judge.add(pulses)
    if not all(judge.bits for judge in judges):
        raise UserError(
            f"There is no whole bit on channel {signal.channel}."
            f" Capture a frame {signal.finer_sampling()}"
        )
    for judge in judges:
        judge.finish(args.pixels)
    return signal, judges


def _distance(judge: Judge) -> tuple[int, int, int]:
    lesser = list(judge.results().values()).count("too long")
    return ("pass", "unsure", "fail").index(judge.verdict()), judge.counts.total(), lesser


def run(args: Namespace) -> int:
    plot = args.plot and check_output(args.plot, (".png", ".svg", ".pdf"))
    try:
        signal, judges = _read(args)
    except (UserError, OSError) as error:
        message = f"Cannot read {args.capture}. {getattr(error, 'strerror', error)}"
        if args.json:
            print(json.dumps({"verdict": "unreadable", "error": message}))
        raise UserError(message) from None
    reports = [make_report(signal, judge) for judge in judges]
    nearest = min(judges, key=_distance)
    report = reports[judges.index(nearest)]
    if plot:
        from ..capture.plot import save_plot  # Matplotlib takes a second to import.

        save_plot(
            plot, nearest, signal.trace, f"{args.capture.name} against the {nearest.chip.name}"
        )
    if args.json:
        print(
            json.dumps(report | {"verdicts": {r["chip"]: r["verdict"] for r in reports}}, indent=1)
        )
    else:
        if not args.chip:
            print_suits(reports)
        print_report(report)
    return _STATUS[report["verdict"]]
