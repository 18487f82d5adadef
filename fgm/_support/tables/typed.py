"""Columns as arrays of one type each: .npy, Parquet and DataFrames."""

import contextlib
import itertools
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fgm._support.extras import needs_extra
from fgm._support.tables.column import Column, Piece, as_text, slices

if TYPE_CHECKING:
    import pandas

_BYTES_AT_ONCE = 1 << 22
_ROWS_IN_GROUP = 1 << 17
_EXACT_IN_FLOAT = 2**52

# Made from a column's first piece, it gives every piece the same type.
_Converter = Callable[[Column], Any]


def write_npy(file: BinaryIO, first: Piece, rest: Iterable[Piece], *, rewinds: bool) -> None:
    """One column makes a vector, and several a structured array."""
    if not rewinds:  # The header holds the number of rows, which is known only at the end.
        with tempfile.TemporaryFile() as whole:
            write_npy(whole, first, rest, rewinds=True)
            whole.seek(0)
            shutil.copyfileobj(whole, file)
        return
    converters = list(map(_to_numpy, first))
    fields = [(name, array.dtype) for name, array in _empty(converters, first).items()]
    dtype, count = np.dtype(fields if len(fields) > 1 else fields[0][1]), 0
    file.write(_npy_header(dtype, count))
    for arrays in _converted(converters, first, rest, 1 + _BYTES_AT_ONCE // dtype.itemsize):
        rows = np.rec.fromarrays(arrays, dtype=dtype) if len(arrays) > 1 else arrays[0]
        file.write(np.ascontiguousarray(rows).view(np.uint8).data)
        count += len(rows)
    file.seek(0)
    file.write(_npy_header(dtype, count))


def _npy_header(dtype: np.dtype[Any], count: int) -> bytes:
    """Of one length for any count. NumPy's own writers take only Latin-1 in a column's name."""
    descr = ascii(np.lib.format.dtype_to_descr(dtype))
    text = f"{{'descr': {descr}, 'fortran_order': False, 'shape': ({count},), }}"
    length = -(-(len(text) - len(str(count)) + 32) // 64) * 64 - 10
    if length > 10_000:
        raise ValueError("numpy.load would refuse so many columns; write .parquet or .csv")
    return b"\x93NUMPY\x01\x00" + length.to_bytes(2, "little") + f"{text:<{length - 1}}\n".encode()


def write_parquet(file: BinaryIO, first: Piece, rest: Iterable[Piece]) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    converters = list(map(_to_arrow, first))
    schema = pa.table(_empty(converters, first)).schema
    # A dictionary of times, which hardly repeat, would only cost time.
    repeating = [field.name for field in schema if pa.types.is_string(field.type)]
    with parquet.ParquetWriter(file, schema, use_dictionary=repeating) as writer:
        for arrays in _converted(converters, first, rest, _ROWS_IN_GROUP):
            writer.write_table(pa.table(arrays, schema=schema))


def as_frame(piece: Piece) -> "pandas.DataFrame":
    with needs_extra("io", "to_pandas"):
        import pandas as pd

    def series(column: Column) -> Any:
        if column.labels is not None:
            return column.labels.take(column.values)
        if column.utc:
            return pd.DatetimeIndex(column.values, tz="UTC")
        if column.values.dtype.kind not in "OU":
            return _plain(column)
        cells = _objects(column, column.values)
        kinds = set(map(type, cells))
        # pandas would turn integers with gaps into floats, and round the large ones.
        if kinds == {int, type(None)} and _fit_int64(cells):
            return pd.array(cells, "Int64")
        return pd.Series(cells, dtype=object).infer_objects()

    return pd.DataFrame({column.name: series(column) for column in piece})


def _empty(converters: list[_Converter], first: Piece) -> dict[str, Any]:
    pairs = zip(converters, first, strict=True)
    return {each.name: convert(replace(each, values=each.values[:0])) for convert, each in pairs}


def _converted(
    converters: list[_Converter], first: Piece, rest: Iterable[Piece], rows: int
) -> Iterator[list[Any]]:
    for piece in itertools.chain([first], rest):
        for part in slices(piece, rows):
            yield [convert(column) for convert, column in zip(converters, part, strict=True)]


def _to_numpy(first: Column) -> _Converter:
    if first.labels is not None:
        labels = first.labels.astype(str)
        return lambda column: labels.take(column.values)
    if first.values.dtype.kind not in "OUS":
        return _plain
    cells = _objects(first, _population(first))
    kinds = set(map(type, cells))
    if kinds == {bool} or (kinds == {int} and _fit_int64(cells)):
        kind = kinds.pop()
    elif kinds <= {int, float, type(None)} and all(map(_fits_float, cells)):
        kind = float
    else:
        width = max(len(text or " ") for text in _texts(_population(first)))
        return lambda column: _fixed_width(column, width)
    return lambda column: np.array(_objects(column, column.values), kind)


def _fixed_width(column: Column, width: int) -> NDArray[np.str_]:
    texts = [text or "" for text in _texts(column.values)]
    if max(map(len, texts), default=0) > width:
        raise ValueError(
            f"the cells of {column.name!r} grow longer than a .npy file has room for; "
            "write .parquet or .jsonl"
        )
    return np.array(texts, f"U{width}")


def _to_arrow(first: Column) -> _Converter:
    import pyarrow as pa

    values = first.values
    if first.labels is not None:
        labels = pa.array(first.labels.tolist(), pa.string())
        return lambda column: labels.take(column.values)
    if first.decimals and np.abs(values).max(initial=0) >= _EXACT_IN_FLOAT:
        whole, exact = pa.decimal128(19, 0), pa.decimal128(19, first.decimals)
        return lambda column: pa.array(column.values).cast(whole).view(exact)
    if first.utc:
        stamp = pa.timestamp(np.datetime_data(values.dtype)[0], "UTC")
        return lambda column: pa.array(column.values, stamp)
    if values.dtype.kind not in "OUS":
        return lambda column: pa.array(_plain(column))
    cells = _objects(first, _population(first))
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        array = pa.array(cells)
        kind, kinds = array.type, set(map(type, cells)) - {type(None)}
        # Arrow would give every object the keys of all of them, and Parquet has no empty one.
        altered = pa.types.is_nested(kind) and array.to_pylist() != cells
        if not altered and "struct<>" not in str(kind) and not kinds > {bool}:
            return lambda column: pa.array(_objects(column, column.values), kind)
    return lambda column: pa.array(_texts(column.values), pa.string())


def _plain(column: Column) -> NDArray[Any]:
    if not column.decimals:
        return column.values
    # Python's division of integers is correctly rounded at any size.
    exact = np.abs(column.values).max(initial=0) < _EXACT_IN_FLOAT
    steps = column.values if exact else column.values.astype(object)
    return np.asarray(steps / 10**column.decimals, np.float64)


def _population(column: Column) -> NDArray[Any]:
    return column.values if column.population is None else column.population


def _objects(column: Column, values: NDArray[Any]) -> list[Any]:
    return list(map(_number, values.tolist()) if column.numerals else values.tolist())


def _texts(values: NDArray[Any]) -> list[str | None]:
    return list(map(as_text, values.tolist()))


def _number(numeral: str) -> int | float | None:
    if not numeral:
        return None
    return int(numeral) if numeral.lstrip("+-").isdecimal() else float(numeral)


def _fit_int64(cells: list[int | None]) -> bool:
    return all(-(2**63) <= (cell or 0) < 2**63 for cell in cells)


def _fits_float(cell: float | None) -> bool:
    return not isinstance(cell, int) or abs(cell) <= _EXACT_IN_FLOAT
