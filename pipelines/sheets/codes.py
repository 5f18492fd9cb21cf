"""Give each distinct value of a column a code, in the order of first appearance.

A column comes in parts: Arrow's dictionary arrays, or NumPy's integers for cells that are numbers.
"""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import compute

from surfrank.ranking.graph import Indices

_MOST_NUMBERS_A_CELL = 2  # a table of sparser numbers would cost more than hashing them


class Coded(NamedTuple):
    codes: Indices
    values: list[str]


def as_dictionary(strings: Any) -> Any:
    coded = strings.dictionary_encode()
    trimmed = compute.utf8_trim_whitespace(coded.dictionary)
    return pa.DictionaryArray.from_arrays(coded.indices, trimmed, safe=False)


def as_numbers(strings: Any) -> Indices | None:
    """Only if each cell is a whole number's usual spelling: 007 names another page than 7."""
    try:
        strings[:1].cast(pa.int32())  # failing on a whole column of names is slow
        numbers: Any = np.from_dlpack(strings.cast(pa.int32()))
    except pa.ArrowInvalid:
        return None
    _, offsets, text = strings.buffers()
    starts = np.frombuffer(offsets, np.int64, len(strings) + 1)
    is_odd = np.frombuffer(text, np.uint8).take(starts[:-1]) <= ord("0")
    odd = np.flatnonzero(is_odd)
    return None if (starts[odd + 1] - starts[odd] > 1).any() else numbers


def unified(parts: list[Any]) -> Coded:
    parts = [part for part in parts if len(part)]
    if not parts:
        return Coded(np.empty(0, np.int32), [])
    codes = np.empty(sum(map(len, parts)), np.int32)
    pieces = np.split(codes, np.cumsum(list(map(len, parts[:-1])), dtype=int))
    if all(isinstance(part, np.ndarray) for part in parts):
        size = 1 + int(max(part.max() for part in parts))
        if size <= _MOST_NUMBERS_A_CELL * len(codes):
            return Coded(codes, _by_table(parts, size, pieces))
    return Coded(codes, _by_hashing(parts, pieces))


def _by_table(parts: list[Indices], size: int, pieces: list[Any]) -> list[str]:
    code_of, values = np.full(size, -1, np.int32), list[str]()
    for part, codes in zip(parts, pieces, strict=True):
        new = _arrow(part[code_of.take(part) < 0]).unique()
        code_of[np.from_dlpack(new).astype(int)] = len(values) + np.arange(len(new))
        values += new.cast(pa.string()).to_pylist()
        code_of.take(part, out=codes, mode="clip")
    return values


def _by_hashing(parts: list[Any], pieces: list[Any]) -> list[str]:
    parts = [_arrow(p).dictionary_encode() if isinstance(p, np.ndarray) else p for p in parts]
    names = [part.dictionary.cast(pa.large_string()) for part in parts]
    merged = pa.chunked_array(names).dictionary_encode()
    for part, renumbered, codes in zip(parts, merged.chunks, pieces, strict=True):
        codes[:] = np.from_dlpack(renumbered.indices.take(part.indices))
    return list(merged.chunk(0).dictionary.to_pylist())


def _arrow(numbers: Indices) -> Any:
    """`pa.array` would import pandas."""
    return pa.Array.from_buffers(pa.int32(), len(numbers), [None, pa.py_buffer(numbers)])
