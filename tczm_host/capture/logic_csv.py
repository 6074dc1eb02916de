"""CSV from a logic analyser: a row for each change (Saleae Logic) or each sample (PulseView)."""

from collections.abc import Iterator

from .source import Block, Source
from .table import Table

_PACKED_PINS = 16


class LogicSource(Source):
    def __init__(self, table: Table) -> None:
        self._table, header = table, table.header
        self._is_packed = header.is_packed and len(table.values) == 1
        names = dict(zip(table.values, header.names, strict=True))
        self.channels = [names[column] for column in table.digital]
        if self._is_packed:
            self.channels = [f"DIO {pin}" for pin in range(_PACKED_PINS)]
        if self.channels:
            table.find_times()
        self.sample_ns, self.unit_ns, self.notes = table.sample_ns, table.unit_ns, table.notes

    def read(self, channels: list[int]) -> Iterator[Block]:
        table, is_packed = self._table, self._is_packed
        columns = table.values if is_packed else [table.digital[channel] for channel in channels]
        for times, rows, share in table.read(columns, are_levels=not is_packed):
            levels = rows.astype(int) >> channels & 1 if is_packed else rows
            yield Block([(times, column) for column in levels.T], times[-1], share)
