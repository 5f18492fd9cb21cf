"""Read chosen columns of a whole sheet, as numbers that stand for their distinct values.

Arrow parses each block that is perfectly regular. Any other goes through Python's reader, which
forgives more and knows line numbers.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from surfrank.pipelines.sheets.codes import Coded, as_dictionary, as_numbers, unified
from surfrank.pipelines.sheets.sheets import ParquetSheet, Row, Sheet, TextSheet, as_text

_ROWS_AT_ONCE = 200_000
_MARKS = (b"#", b"%", b"`")  # that can begin a comment


@dataclass(frozen=True)
class Columns:
    """The first two that are `wanted` are a link's ends: they must be filled, and share codes."""

    sheet: Sheet
    wanted: Sequence[int]
    first_line: int
    width: int | None  # that no row may pass
    header: Sequence[str] = ()
    remedy: str = ""

    def read(self) -> list[Coded]:
        parts: list[list[Any]] = [[] for _ in self.wanted]
        for batch in self._batches():
            for part, column in zip(parts, batch, strict=True):
                part.append(column)
        count = sum(map(len, parts[0]))
        ends = unified(parts.pop(0) + parts.pop(0))
        coded = [Coded(codes, ends.values) for codes in np.split(ends.codes, [count])]
        coded += map(unified, parts)
        pa.default_memory_pool().release_unused()
        return coded

    def line_of(self, position: int) -> int:
        """This reads the file again, so it is only for messages."""
        return next(islice(self._data(self.sheet.rows()), position, None)).line

    def _batches(self) -> Iterator[list[Any]]:
        sheet = self.sheet
        if isinstance(sheet, TextSheet):
            for line, block in sheet.numbered_blocks():
                if line < self.first_line:
                    block = b"".join(
                        block.split(b"\n", self.first_line - line)[self.first_line - line :]
                    )
                    line = self.first_line
                regular = self._regular(block, sheet.delimiter)
                yield from [regular] if regular else self._gathered(sheet.rows_in(block, line))
        elif isinstance(sheet, ParquetSheet):
            names = [self.header[i] for i in self.wanted]
            for batch in sheet.batches(10 * _ROWS_AT_ONCE, list(dict.fromkeys(names))):
                columns = [as_dictionary(_strings(batch.column(name))) for name in names]
                if not self._is_clean(columns):
                    list(self._data(sheet.rows()))  # names the row, unless it is merely empty
                    filled = compute.not_equal(columns[0].dictionary_decode(), "")
                    columns = [as_dictionary(c.dictionary_decode().filter(filled)) for c in columns]
                yield columns
        else:
            yield from self._gathered(sheet.rows())

    def _regular(self, block: bytes, delimiter: str) -> list[Any] | None:
        if delimiter == " " and b"\t" in block:
            if b" " in block:
                return None
            delimiter = "\t"
        has_comments = any(mark in block and b"\n" + mark in b"\n" + block for mark in _MARKS)
        if self.width is None or has_comments or not delimiter.isascii():
            return None
        names = [str(i) for i in range(self.width)]
        types = {names[i]: pa.large_string() for i in self.wanted}
        try:
            table = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(column_names=names),
                csv.ParseOptions(delimiter=delimiter, newlines_in_values=b'"' in block),
                csv.ConvertOptions(
                    check_utf8=False, column_types=types, include_columns=list(types)
                ),
            )
        except pa.ArrowInvalid:
            return None
        cells = [table[names[i]].combine_chunks() for i in self.wanted]
        if len(table) and not self._header_is_numbers:
            ends = list(map(as_numbers, cells[:2]))
            if all(end is not None for end in ends):
                return [*ends, *map(as_dictionary, cells[2:])]
        columns = list(map(as_dictionary, cells))
        if b'"' in block and any(_matches(c, '^"|\n') for c in columns[:2]):
            return None
        return columns if self._is_clean(columns) else None

    @property
    def _header_is_numbers(self) -> bool:
        return bool(self.header) and self.header[self.wanted[0]].isdigit()

    def _is_clean(self, columns: list[Any]) -> bool:
        if any(compute.min(compute.binary_length(c.dictionary)).as_py() == 0 for c in columns[:2]):
            return False
        if not self.header or isinstance(self.sheet, ParquetSheet):
            return True
        return not compute.any(
            compute.starts_with(columns[0].dictionary, self.header[self.wanted[0]])
        ).as_py()

    def _gathered(self, rows: Iterable[Row]) -> Iterator[list[Any]]:
        data = self._data(rows)
        while batch := [row.cells for row in islice(data, _ROWS_AT_ONCE)]:
            columns = ([cells[i] if i < len(cells) else "" for cells in batch] for i in self.wanted)
            yield [as_dictionary(pa.array(column, pa.large_string())) for column in columns]

    def _data(self, rows: Iterable[Row]) -> Iterator[Row]:
        source, target = self.wanted[:2]
        for row in rows:
            line, cells = row
            if line < self.first_line or cells == self.header:  # files joined end to end
                continue
            if self.width is not None and len(cells) > self.width:
                fault = f"has {len(cells)} cells where {self.width} belong{self.remedy}"
                raise self.sheet.source.at_line(line, fault)
            if len(cells) <= max(source, target) or not (cells[source] and cells[target]):
                missing = "target" if len(cells) > source and cells[source] else "source"
                raise self.sheet.source.at_line(line, f"has no {missing}{self.remedy}")
            yield row


def _strings(column: Any) -> Any:
    if pa.types.is_floating(column.type):
        return pa.array(map(as_text, column.to_pylist()), pa.large_string())
    strings = column.cast(pa.large_string())
    return strings.fill_null("") if strings.null_count else strings


def _matches(column: Any, pattern: str) -> bool:
    return bool(compute.any(compute.match_substring_regex(column.dictionary, pattern)).as_py())
