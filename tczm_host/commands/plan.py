"""tczm-pixels plan: a datasheet in English, and what a build needs."""

import math
from argparse import Namespace

from circuitpython_tczm_pixels import TZ2020S2RGB, Chip
from circuitpython_tczm_pixels.chip_names import ALSO_SOLD_AS
from circuitpython_tczm_pixels.current import milliamps
from circuitpython_tczm_pixels.outputs.pio_program import fit_pio
from tczm_linux.pi import PIS
from tczm_linux.spi_bus import DEFAULT_BUFSIZ, bufsiz_for

from ..boards import (
    QUICK_WAIT_MS,
    RP2040_HZ,
    SLOW_WAIT_MS,
    Route,
    cost_on_rp2040,
    frames_a_second,
    route_table,
    routes,
)
from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from ..errors import UserError
from ..text import print_table

SILENT = "not given"
_LOAD = 0.8  # The share of a supply's rating to plan on.
_SMOOTH_FPS = 60
_NRF_BYTES_A_PIXEL = 48


def _span(window: tuple[float, ...] | None) -> str:
    return f"{window[0]:g} to {window[1]:g}" if window else SILENT


def datasheet(chip: Chip) -> dict[str, str]:
    sheet = DATASHEETS[chip]
    period = _span(sheet.period_ns)
    if sheet.period_ns and sheet.period_ns[1] == LONGEST_SAFE_LOW_NS:
        period = f"{math.ceil(sheet.period_ns[0])} or more"
    return {
        "Also sold as": ", ".join(name for name, part in ALSO_SOLD_AS.items() if part is chip),
        "Maker": sheet.maker or SILENT,
        "Package": sheet.package,
        "Pins 1 to 4": ", ".join(sheet.pins or [SILENT]),
        "Order": chip.order,
        **{
            f"{kind.upper()}, ns": _span(getattr(chip, kind))
            for kind in ("t0h", "t0l", "t1h", "t1l")
        },
        "Bit, ns": period,
        "Reset, us": f"{chip.reset_us} or more",
        "Supply, V": _span(sheet.supply_volts),
        "High, low at 5 V": "{:g}, {:g} V".format(*sheet.input_levels(5)),
        "Idle, mA": f"{chip.idle_ma:g}",
        "Channel, mA": f"{chip.channel_ma:g}",
        "Typical RGB mcd": ", ".join(f"{mcd:g}" for mcd in chip.mcd or ()),
        "PWM, kHz": sheet.pwm_khz,
        "Pixel delay, ns": sheet.delay_ns,
        "Working, deg C": _span(sheet.celsius),
    }


def _power(chip: Chip, args: Namespace) -> dict[str, str]:
    n = args.pixels
    idle, worst = (milliamps(chip, n, chip.order, [n * level] * 3) for level in (0, 255))
    rows = {
        "All dark": f"{idle:.0f} mA" if idle >= 10 else f"{idle:g} mA",
        "All white": f"{worst / 1000:.2f} A",
        "Supply to buy": f"{args.supply_volts:g} V, {math.ceil(worst / _LOAD / 500) / 2:g} A",
    }
    if args.supply_amps:
        budget = int(args.supply_amps * 1000 * _LOAD)
        verdict = f"max_milliamps={budget}" if budget >= idle else "too small even when dark"
        rows[f"On {args.supply_amps:g} A"] = verdict
    sheet = DATASHEETS[chip]
    needed = sheet.input_levels(args.supply_volts)[0]
    if not sheet.supply_volts[0] <= args.supply_volts <= sheet.supply_volts[1]:
        shifter = "supply out of range"
    elif args.logic_volts > args.supply_volts + 0.3:
        shifter = "yes: the pin is above the supply"
    else:
        shifter = f"{'no' if args.logic_volts >= needed else 'yes'}: needs {needed:.2f} V"
    return rows | {f"Shifter, {args.logic_volts:g} V": shifter}


def _split(chip: Chip, n: int) -> str:
    def fps(strands: int) -> float:
        best = fit_pio(chip, RP2040_HZ, 2 if strands == 1 else 3)
        return frames_a_second(-(-n // strands), best.tick * best.ticks, chip.reset_us)

    if fps(1) >= _SMOOTH_FPS:
        return f"No need: one wire carries {_SMOOTH_FPS} frames a second or more"
    gains = ", ".join(f"{fps(strands):.0f} on {strands}" for strands in (2, 4, 8))
    return (
        f"Yes, for {_SMOOTH_FPS} frames a second or more. On an RP2040 or RP2350, a list of"
        f" consecutive pins gives {gains}. A Pi 0 to 4 takes two strands, and a Pi 5 four"
    )


def _first_line(chip: Chip, n: int) -> str:
    return f'pixels = Pixels(pin, {n}, chip="{chip.name.lower()}", exact=True)'


def _cost(n: int, has_limit: bool) -> str:
    heap, ms = cost_on_rp2040(n, has_limit)
    return f"{heap / 1000:.0f} KB of heap, and {ms} ms to the first frame"


def _build(chip: Chip, args: Namespace, found: list[Route]) -> dict[str, str]:
    sheet, frame = DATASHEETS[chip], 3 * args.pixels
    spi = {route.board: route.buffer_bytes for route in found if route.output == "SPIOutput"}
    bufsiz = bufsiz_for(max(spi[pi.name] for pi in PIS))
    rows = _power(chip, args)
    if sheet.levels_at_5v and args.supply_volts != 5:
        rows["Input level"] = "The sheet gives it at 5 V only; it is scaled here."
    borrowed = f"{SILENT}. The TZ2020S2RGB sheet has {DATASHEETS[TZ2020S2RGB].passives}"
    return rows | {
        "Resistors, capacitors": sheet.passives or borrowed,
        "On an RP2040": f"{_cost(args.pixels, False)}, for the line above, compiled",
        "The same with a limit": _cost(args.pixels, True),
        "More RAM": f"{frame} bytes below full brightness. A plain pin on an nRF takes"
        f" {_NRF_BYTES_A_PIXEL * args.pixels}",
        "SPI buffer": f"{min(spi.values())} to {max(spi.values())} bytes, by board. On a Pi, "
        + (f"set spidev.bufsiz={bufsiz}" if bufsiz > DEFAULT_BUFSIZ else "the default bufsiz does"),
        "Split it?": _split(chip, args.pixels),
    }


def run(args: Namespace) -> int:
    chip = args.chip
    if chip:
        least, most = DATASHEETS[chip].supply_volts
        if not least <= args.supply_volts <= most:
            raise UserError(f"The {chip.name} takes {least} to {most} V. Change --supply-volts")
        found = routes(chip, args.pixels)
        print(f"{chip.name}\n\n{_first_line(chip, args.pixels)}\n")
        print_table([[key, value] for key, value in datasheet(chip).items() if value], header=False)
        print(f"\n{args.pixels} pixels at {args.supply_volts:g} V\n")
        print_table([list(row) for row in _build(chip, args, found).items()], header=False)
        print()
        print_table(route_table(found))
        (least, most), (longer, longest) = QUICK_WAIT_MS, SLOW_WAIT_MS
        print(f"\nexact=True takes a 'yes'. A pin's rate counts neopixel_write's wait: {least} to")
        print(f"{most} ms on an RP2040 or ESP32, {longer} to {longest} ms on other boards.")
    else:
        print(_first_line(next(iter(DATASHEETS)), args.pixels))
        print(f"Compiled, on an RP2040: {_cost(args.pixels, False)}.\n")
        columns = [
            datasheet(part)
            | {"Pixels": str(args.pixels)}
            | _power(part, args)
            | {"Best frames/s": f"{max(r.fps or 0 for r in routes(part, args.pixels)):.1f}"}
            for part in DATASHEETS
        ]
        rows = [[key, *(column[key] for column in columns)] for key in columns[0]]
        print_table([["", *(part.name for part in DATASHEETS)], *rows])
    print(f"\n'{SILENT}': the datasheet is silent. Currents are estimates, from a sheet's maximum")
    print(
        f"where it has one. Supplies are loaded to {_LOAD:.0%}. Frame rates are the wire's limit."
    )
    return 0
