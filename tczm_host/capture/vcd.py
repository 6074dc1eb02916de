"""Value Change Dump. pyvcd reads the header; NumPy reads the changes, which are too many for it."""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from vcd.reader import TokenKind, VCDParseError, tokenize

from ..errors import UserError
from ..text import open_text
from .source import BLOCK, RATE, UNIT_NS, Array, Block, Source, parse_rate, whole_lines

_HEADER = re.compile(r"(\$[a-z].*?)\$enddefinitions\s+\$end", re.S | re.I)
_NAME = re.compile(r"(\$var(?:\s+\S+){3}\s+)(.*?)\s+\$end", re.S)
_WORDY = re.compile(rb"(?<!\S)(?:\$comment\s.*?\$end|\$\S*|([bBrRsS]\S*)\s+(\S+))", re.S)
_SIMULATOR = re.compile(
    r"icarus|verilator|ghdl|modelsim|questa|xsim|vivado|xcelium|\bvcs\b|\bnvc\b|amaranth|myhdl|wokwi"
    r"|simulat|\$var\s+(reg|integer)\s|\$scope\s+module\s+(top|tb|dut|\w*test\w*|\w+_tb|tb_\w+)\s",
    re.I,
)
_ANALYSER = re.compile(r"sigrok|saleae|analy[sz]er|dsview|kingst|waveforms", re.I)
_WIDEST_BUS = 64
_NOT_BITS = ("integer", "parameter", "real", "realtime", "string", "time")


def _bit_code(code: bytes, place: int) -> bytes:
    """A code of its own for one bit of a bus. No real code has this byte."""
    return b"%s\x80%d" % (code, place)


def _as_scalars(places: dict[bytes, list[int]], match: re.Match[bytes]) -> bytes:
    """A vector becomes plain changes of the bits that are wanted. Keywords and comments go."""
    if not match[1] or match[1][:1] not in b"bB":
        return b""
    digits, code = match[1][:0:-1], match[2]  # The lowest first. Leading zeros are left out.
    if code not in places:
        return digits + code if len(digits) == 1 else b""
    return b" ".join((digits[at : at + 1] or b"0") + _bit_code(code, at) for at in places[code])


def _bit_names(name: str, size: int) -> list[str]:
    """From the lowest bit up."""
    declared = re.fullmatch(r"(.*?)\s*\[(\d+):(\d+)\]", name)
    stem, left, right = declared.groups() if declared else (name, size - 1, 0)
    step = 1 if int(left) >= int(right) else -1
    return [f"{stem}[{int(right) + step * place}]" for place in range(size)]


def _words(data: bytes) -> tuple[Array, Array, Array]:
    """The bytes, padded, with the start and length of each word."""
    chars = np.frombuffer(b" " + data + b" " * 32, np.uint8)
    bounds = np.flatnonzero(np.diff(chars <= 32)) + 1
    return chars, bounds[::2], bounds[1::2] - bounds[::2]


def _is_one_of(chars: Array, wanted: bytes) -> Array:
    return np.isin(np.arange(256), list(wanted))[chars]


class VcdSource(Source):
    def __init__(self, path: Path) -> None:
        self._path = path
        with open_text(path) as file:
            header = _HEADER.search(file.read(4 * BLOCK))
        if not header:
            raise UserError("Its VCD header is cut short: there is no $enddefinitions")
        self._body_start = header.end()
        # Analysers put spaces and any script in a name, which VCD and pyvcd do not allow.
        names = [name for _, name in _NAME.findall(header[1])]
        plain = _NAME.sub(r"\1name $end", header[1]).encode("ascii", "replace")
        try:
            tokens = list(tokenize(io.BytesIO(plain + b"\n")))
        except (VCDParseError, ValueError) as error:
            raise UserError(
                f"Its VCD header is not valid: {str(error)[:60]}. Export it again"
            ) from None
        scales = [token.timescale for token in tokens if token.kind is TokenKind.TIMESCALE]
        if not scales or scales[0].unit.value not in UNIT_NS:
            raise UserError("It has no $timescale. Add one, such as '$timescale 1 ns $end'")
        self.unit_ns = scales[0].magnitude * UNIT_NS[scales[0].unit.value]
        variables = [token.var for token in tokens if token.kind is TokenKind.VAR]
        wires: dict[bytes, str] = {}
        bits: dict[bytes, str] = {}
        self._buses: dict[bytes, tuple[bytes, int]] = {}
        for variable, name in zip(variables, names, strict=False):
            code = variable.id_code.encode()
            if len(code) > 24 or variable.size > _WIDEST_BUS or variable.type_.value in _NOT_BITS:
                continue
            if variable.size == 1:
                wires.setdefault(code, name)
                continue
            for place, bit_name in enumerate(_bit_names(name, variable.size)):
                bits.setdefault(_bit_code(code, place), bit_name)
                self._buses[_bit_code(code, place)] = (code, place)
        self._codes, self.channels = [*wires, *bits], [*wires.values(), *bits.values()]
        self.bus_bits = range(len(wires), len(self._codes))
        self.is_exact = bool(_SIMULATOR.search(header[1]) and not _ANALYSER.search(header[1]))
        stated = re.search(rf"channels\sat\s({RATE})", header[1], re.I)
        if stated and (hz := parse_rate(stated[1])):
            self.sample_ns = 1e9 / hz

    def read(self, channels: list[int]) -> Iterator[Block]:
        now = None
        places: dict[bytes, list[int]] = {}
        for channel in set(channels) & set(self.bus_bits):
            code, place = self._buses[self._codes[channel]]
            places.setdefault(code, []).append(place)
        with open_text(self._path) as file:
            file.read(self._body_start)
            for text, share in whole_lines(file, self._path):
                data = text.encode()
                chars, starts, lengths = _words(data)
                if _is_one_of(chars[starts], b"$bBrRsS").any():
                    chars, starts, lengths = _words(_WORDY.sub(partial(_as_scalars, places), data))
                is_time = chars[starts] == ord("#")
                ticks, bad = self._numbers(chars, starts[is_time] + 1, lengths[is_time] - 1)
                wrong = ~_is_one_of(chars[starts], b"#01xXzZuUwWlLhH-")
                wrong[is_time] = bad
                if wrong.any():
                    word = bytes(chars[starts[wrong][0] :][: min(lengths[wrong][0], 30)])
                    raise UserError(
                        f"{word.decode(errors='replace')!r} is not a VCD time or change"
                    )
                if now is None and not len(ticks):
                    now = 0
                ticks = np.concatenate([ticks[:1] if now is None else [now], ticks])
                if (np.diff(ticks) < 0).any():
                    backwards = ticks[1:][np.diff(ticks) < 0][0]
                    raise UserError(f"Its time runs backwards at #{backwards}. Export it again")
                times, now = (ticks * self.unit_ns)[np.cumsum(is_time)], ticks[-1]
                levels = []
                for channel in channels:
                    code = self._codes[channel]
                    mine = ~is_time & (lengths == len(code) + 1)
                    for offset, byte in enumerate(code, 1):
                        mine &= chars[starts + offset] == byte
                    levels.append((times[mine], _is_one_of(chars[starts[mine]], b"1hH")))
                yield Block(levels, now * self.unit_ns, share)

    @staticmethod
    def _numbers(chars: Array, starts: Array, lengths: Array) -> tuple[Array, Array]:
        """The words as integers, and which of them are not."""
        values = np.zeros(len(starts), np.int64)
        bad = (lengths < 1) | (lengths > 18)
        for place in range(min(lengths.max(initial=0), 18)):
            digits, inside = chars[starts + place] - np.uint8(48), place < lengths
            bad |= inside & (digits > 9)
            values = np.where(inside, values * 10 + digits, values)
        return values, bad
