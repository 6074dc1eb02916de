"""CSV from a logic analyser: a row for each change (Saleae Logic) or each sample (PulseView)."""

import re
from collections.abc import Iterator

from .source import Block, Source
from .table import Table


class LogicSource(Source):
    def __init__(self, table: Table) -> None:
        self._table, self._columns = table, table.digital
        self.channels = [table.titles[column] for column in self._columns]
        if len(set(self.channels) - {""}) < len(self.channels) or self.channels == ["logic"]:
            listed = re.search(r"Channels \(\d+/\d+\): (.*)", table.preamble)
            names = listed[1].strip().split(", ") if listed else []
            count = len(self._columns)
            self.channels = names if len(names) == count else [str(i) for i in range(count)]
        if self.channels:
            table.find_times()
        self.sample_ns, self.unit_ns, self.notes = table.sample_ns, table.unit_ns, table.notes

    def read(self, channels: list[int]) -> Iterator[Block]:
        columns = [self._columns[channel] for channel in channels]
        for times, rows, share in self._table.read(columns, are_levels=True):
            yield Block([(times, column) for column in rows.T], times[-1], share)
