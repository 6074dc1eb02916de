"""sigrok's .sr: a zip of raw samples, a bit for each channel."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import UserError
from .source import BLOCK, Block, Source, check_size, parse_rate

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


class SigrokSource(Source):
    unit_ns = 0.001

    def __init__(self, path: Path, sample_hz: float | None) -> None:
        self._path = path
        try:
            with zipfile.ZipFile(path) as archive:
                members = archive.infolist()
                check_size(sum(member.file_size for member in members), "It unpacks to")
                settings = configparser.ConfigParser(interpolation=None, strict=False)
                with archive.open("metadata") as file:
                    settings.read_string(file.read(BLOCK).decode("utf-8-sig", "replace"))
            device = settings["device 1"]
            self._width = int(device.get("unitsize", "1"))
        except (*_DAMAGE, KeyError, ValueError, configparser.Error):
            raise UserError(
                "It is a zip, but not a whole sigrok session. Unpack it, or save it again"
            ) from None
        probes = {
            int(key[5:]) - 1: name for key, name in device.items() if re.fullmatch(r"probe\d+", key)
        }
        self._bits = [bit for bit in sorted(probes) if 0 <= bit < 8 * self._width <= 512]
        self.channels = [probes[bit] for bit in self._bits]
        name = re.compile(re.escape(device.get("capturefile", "logic-1")) + r"(?:-(\d+))?")
        numbered = [
            (int(m[1] or 0), part) for part in members if (m := name.fullmatch(part.filename))
        ]
        self._parts = [part for _, part in sorted(numbered, key=lambda pair: pair[0])]
        hz = sample_hz or parse_rate(device.get("samplerate", ""))
        if not hz:
            raise UserError("It does not state its sample rate. Give it, as in --sample-rate 24MHz")
        self.sample_ns = self._step_ns = 1e9 / hz

    def read(self, channels: list[int]) -> Iterator[Block]:
        total, count = sum(part.file_size for part in self._parts), 0
        bits = [self._bits[channel] for channel in channels]
        for data in self._samples():
            rows = np.frombuffer(data, np.uint8, len(data) - len(data) % self._width)
            rows = rows.reshape(-1, self._width)
            levels = []
            for bit in bits:
                level = rows[:, bit // 8] & (1 << bit % 8) != 0
                changed = np.flatnonzero(np.diff(level, prepend=~level[:1]))
                levels.append(((count + changed) * self._step_ns, level[changed]))
            count += len(rows)
            yield Block(levels, count * self._step_ns, count * self._width / total)

    def _samples(self) -> Iterator[bytes]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                for part in self._parts:
                    with archive.open(part) as file:
                        while data := file.read(BLOCK // self._width * self._width):
                            yield data
        except _DAMAGE as error:
            raise UserError(f"Its samples are damaged ({error}). Save it again") from None
