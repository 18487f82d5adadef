"""Tables whose columns have types: NumPy's files, Parquet, Feather and data frames."""

import errno
import math
import os
import pathlib
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.formats.table import (
    PIECE_ROWS,
    SAMPLE_ROWS,
    ColumnSelection,
    RowBatch,
    Table,
    as_objects,
    check_width,
    sampled,
)
from fgm._logs.formats.typed_columns import (
    are_local_days,
    as_carried,
    as_numpy,
    as_texts,
    periods_as_dates,
    struct_fields,
    time_cells,
    wall_clock,
)
from fgm._logs.source import MAX_BYTES, check_memory, check_size
from fgm._support.extras import needs_extra

ColumnReader = Callable[[Sequence[int], int], Iterator[list[Any]]]

_SURVEYED_CELLS = 2**16  # the sample is spread over rows that hold about so many


class TypedTable(Table):
    """`pieces(columns, rows)` yields those columns as NumPy or Arrow arrays of so many rows."""

    place = "row"
    decimal = "."

    def __init__(
        self, layout: str, names: Sequence[str], width: int, pieces: ColumnReader, notes: list[str]
    ) -> None:
        check_width(width)
        self.layout = layout
        self._pieces = pieces
        self._width = width
        self._paths: list[tuple[Any, ...]] = [(column,) for column in range(width)]
        # One at a time, as a reader may unpack all of a column.
        heads = [self._head(column) for column in range(width)]
        names = list(names)
        self.containers = []
        for position, head in enumerate(heads):  # A struct's fields are columns after the others.
            for name, field in struct_fields(head).items():
                self.containers = [*self.containers, position]
                self._paths.append((*self._paths[position], name))
                names.append(f"{names[position]}.{name}")
                heads.append(field)
            check_width(len(heads))
        self.names = tuple(names)
        self._zones = [getattr(getattr(head, "type", None), "tz", None) for head in heads]
        self._local_days = [i for i, head in enumerate(heads) if are_local_days(head)]
        self.sample = [as_texts(self._local(i, head)) for i, head in enumerate(heads)]
        self.durations = [i for i, head in enumerate(heads) if as_numpy(head).dtype.kind == "m"]
        if self.durations:
            notes.append("Converted timedeltas to seconds.")

    def _head(self, column: int) -> Any:
        for (cells,) in self._pieces([column], _SURVEYED_CELLS // self._width + SAMPLE_ROWS):
            if len(cells):
                return cells.take(sampled(len(cells)))
        raise ValueError("the file has no rows of data")

    def _local(self, column: int, cells: Any) -> Any:
        """Dates at a zone's midnight lose that look in UTC, so they are given by its clock."""
        return wall_clock(cells) if column in self._local_days else cells

    def zone(self, column: int) -> str | None:
        return self._zones[column]

    def whole_columns(self) -> Sequence[int]:
        return range(self._width)

    def read(self, wanted: ColumnSelection) -> Iterator[RowBatch]:
        columns = {*wanted.times, *wanted.ids, *wanted.carried}
        stored = sorted({self._paths[column][0] for column in columns})
        is_joined = len(wanted.times) > 1
        above = 0
        for arrays in self._pieces(stored, PIECE_ROWS):
            piece = {}
            for column in columns:
                outer, *inner = self._paths[column]
                piece[column] = arrays[stored.index(outer)]
                for name in inner:
                    piece[column] = struct_fields(piece[column]).get(
                        name, np.full(len(arrays[0]), None)
                    )
            times = [self._local(i, piece[i]) if is_joined else piece[i] for i in wanted.times]
            yield RowBatch(
                np.arange(above + 1, above + 1 + len(arrays[0])),
                [time_cells(cells, as_text=wanted.as_text) for cells in times],
                [as_texts(piece[column]) for column in wanted.ids],
                [as_carried(piece[column]) for column in wanted.carried],
            )
            above += len(arrays[0])
            check_size(lines=above)


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Each library fails on a damaged file in many ways of its own."""
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        check_memory(error)
        raise ValueError(f"{what} ({str(error)[:200]})") from None


def load_arrays(file: IO[bytes]) -> dict[str, NDArray[Any]]:
    """Return the arrays of an .npz file by name, or that of an .npy file without one."""
    with damage_reported("the NumPy file is damaged, or holds Python objects, which are unsafe"):
        try:
            loaded = np.load(file, allow_pickle=False)
            return {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
        except MemoryError as error:
            # A damaged header can claim any size. Only an archive can hold more than its own.
            file.seek(0)
            room = MAX_BYTES if file.read(2) == b"PK" else file.seek(0, os.SEEK_END)
            if math.prod(getattr(error, "shape", ())) > room:
                raise ValueError("its header claims more than it holds") from None
            raise


def numpy_table(
    layout: str, names: list[str], arrays: list[NDArray[Any]], notes: list[str]
) -> Table:
    """Return vectors of one length as a table."""

    def pieces(columns: Sequence[int], rows: int) -> Iterator[list[Any]]:
        for start in range(0, len(arrays[0]), rows):
            yield [arrays[column][start : start + rows] for column in columns]

    return TypedTable(layout, names, len(arrays), pieces, notes)


def open_arrow(file: IO[bytes], format: str, notes: list[str]) -> Table:
    """Open a Parquet or Feather file, or an Arrow stream."""
    with needs_extra("io", f"reading {format.title()} files"):
        import pyarrow as pa
        import pyarrow.parquet as pq
    damaged = f"the {format.title()} file is damaged or cut short"
    open_ipc = pa.ipc.open_file if format == "feather" else pa.ipc.open_stream
    with damage_reported(damaged):
        parquet = format == "parquet" and pq.ParquetFile(file, buffer_size=2**20, pre_buffer=False)
        schema = parquet.schema_arrow if parquet else open_ipc(file).schema

    def batches(columns: Sequence[int], rows: int) -> Iterator[Any]:
        if parquet:
            names = [schema.names[column] for column in columns]
            yield from parquet.iter_batches(rows, columns=names, use_threads=False)
            return
        file.seek(0)
        options = pa.ipc.IpcReadOptions(included_fields=list(columns), use_threads=False)
        reader = open_ipc(file, options=options)
        is_file = format == "feather"
        for batch in map(reader.get_batch, range(reader.num_record_batches)) if is_file else reader:
            yield from (batch.slice(start, rows) for start in range(0, len(batch), rows))

    def pieces(columns: Sequence[int], rows: int) -> Iterator[list[Any]]:
        with damage_reported(damaged):
            for batch in batches(columns, rows):
                batch.validate(full=True)
                yield list(map(periods_as_dates, batch.columns, batch.schema))
        pa.default_memory_pool().release_unused()

    if len(set(schema.names)) < len(schema.names):
        raise ValueError("two columns have the same name")
    return TypedTable(format.title(), schema.names, len(schema), pieces, notes)


def open_parquet_folder(path: str, notes: list[str]) -> Table:
    """Open the parts that Spark, Dask or DuckDB write, in the order of their numbers."""
    parts = [str(part) for part in pathlib.Path(path).rglob("[!._]*.parq*") if part.is_file()]
    parts = [part for part in parts if not re.search(r"[/\\][._][^=/\\]*[/\\]", part[len(path) :])]
    if not parts:
        raise IsADirectoryError(errno.EISDIR, "Is a directory, and has no Parquet files", path)
    parts.sort(key=lambda part: re.sub(r"\d+", lambda number: number[0].zfill(20), part))
    with needs_extra("io", "reading Parquet files"):
        import pyarrow.dataset as ds
    damaged = "a Parquet file of the folder is damaged, or has other columns"
    with damage_reported(damaged):
        dataset = ds.dataset(parts, partitioning="hive", partition_base_dir=path)
    names = dataset.schema.names

    def pieces(columns: Sequence[int], rows: int) -> Iterator[list[Any]]:
        with damage_reported(damaged):
            for batch in dataset.to_batches(
                columns=[names[column] for column in columns], batch_size=rows, use_threads=False
            ):
                yield list(map(periods_as_dates, batch.columns, batch.schema))

    return TypedTable(f"a folder of {len(parts)} Parquet files", names, len(names), pieces, notes)


def is_frame(source: object) -> bool:
    """Whether this is a DataFrame or Series of pandas or polars."""
    modules = filter(None, map(sys.modules.get, ("pandas", "polars")))
    return any(isinstance(source, module.DataFrame | module.Series) for module in modules)


def open_frame(frame: Any, notes: list[str]) -> Table:
    """Open a data frame. An index of pandas that has a name or holds times is a column too."""
    import pandas as pd

    with needs_extra("io", "reading a DataFrame"):
        import pyarrow as pa
    frame = frame.to_frame() if hasattr(frame, "to_frame") else frame
    if isinstance(frame, pd.DataFrame):
        series = [frame.iloc[:, i] for i in range(frame.shape[1])]
        for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
            is_new = level.name is None or level.name not in frame.columns
            if is_new and (
                level.name is not None
                or level.dtype.kind in "Mm"
                or isinstance(level, pd.PeriodIndex)
                or level.inferred_type in ("date", "datetime")
            ):
                series.append(pd.Series(level, name="time" if level.name is None else level.name))
    else:
        series = frame.get_columns()

    def as_arrow(cells: Any) -> Any:
        if not isinstance(cells, pd.Series):
            return cells.rechunk().to_arrow()
        # Arrow would cut a mixture of dates and datetimes down to days.
        if cells.dtype == object and pd.api.types.infer_dtype(cells) != "string":
            return as_objects(cells.where(cells.notna(), None).tolist())  # of any types and zones
        if isinstance(cells.dtype, pd.PeriodDtype):
            cells = cells.dt.start_time
        array = pa.array(cells, from_pandas=True)
        return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array

    def pieces(columns: Sequence[int], rows: int) -> Iterator[list[Any]]:
        for start in range(0, len(frame), rows):
            parts = (getattr(series[i], "iloc", series[i])[start : start + rows] for i in columns)
            with damage_reported("a column of the frame has a type that cannot be read"):
                arrays = list(map(as_arrow, parts))
            yield arrays

    return TypedTable(
        "a DataFrame", [str(column.name) for column in series], len(series), pieces, notes
    )
