"""A column of NumPy or Arrow, as the cells or the texts that the reader works on."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.formats.table import as_objects, check_width
from fgm._logs.parse.shapes import as_cells


def struct_fields(column: Any) -> dict[str, Any]:
    """Return the fields of a column of structs or dicts, by name; nothing for another type."""
    if not isinstance(column, np.ndarray):
        is_struct = str(column.type).startswith("struct")
        names = [field.name for field in column.type] if is_struct else []
        return dict(zip(names, column.flatten() if is_struct else [], strict=True))
    if column.dtype != object or not all(isinstance(cell, dict | None) for cell in column):
        return {}
    keys = dict.fromkeys(key for cell in column for key in cell or ())
    check_width(len(keys), "keys")
    return {str(key): as_objects([(cell or {}).get(key) for cell in column]) for key in keys}


def periods_as_dates(column: Any, field: Any) -> Any:
    """pandas stores a period as its number, and the frequency beside it."""
    stored = field.metadata or {}
    if stored.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(stored[b"ARROW:extension:metadata"])["freq"]
    elif (frequency := getattr(column.type, "freq", None)) is None:
        return column
    import pandas as pd
    import pyarrow as pa

    numbers = getattr(column, "storage", column).fill_null(pd.NaT.value).to_numpy()
    return pa.array(pd.arrays.PeriodArray(numbers, dtype=pd.PeriodDtype(frequency)).start_time)


def wall_clock(column: Any) -> Any:
    return column.to_pandas().dt.tz_localize(None).to_numpy()


def are_local_days(column: Any) -> bool:
    if not getattr(getattr(column, "type", None), "tz", None):
        return False
    local = wall_clock(column.drop_null())
    return bool((local == local.astype("M8[D]")).all())


def as_numpy(column: Any) -> NDArray[Any]:
    """Return a column as floats, timedeltas or text, unless it is NumPy's already."""
    if isinstance(column, np.ndarray):
        return column
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        values = column.dictionary
        # So polars writes text. Arrow cannot look it up, and pyarrow 16 cannot cast it.
        if "view" in str(values.type):
            values = pa.array(values.to_pylist(), pa.large_string())
        column = values.take(column.indices)
    kind, suffix = column.type, ""
    if pa.types.is_floating(kind) or pa.types.is_duration(kind):
        return np.asarray(column.to_numpy(zero_copy_only=False))
    if pa.types.is_timestamp(kind) and kind.tz:
        column, suffix = column.cast(pa.timestamp(kind.unit)), "Z"
    try:
        texts = column.cast(pa.large_string()).fill_null("").to_numpy(zero_copy_only=False)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return as_objects(column.to_pylist())
    return np.asarray(texts + suffix if suffix else texts)


def time_cells(source: Any, as_text: bool = False) -> NDArray[Any]:
    column = as_numpy(source)
    kind = column.dtype.kind
    if kind == "m":
        if np.datetime_data(column.dtype)[0] in ("Y", "M", "generic"):
            raise ValueError(f"the unit of {column.dtype} is no fixed number of seconds")
        return time_cells(column / np.timedelta64(1, "s"), as_text)
    if kind == "M":
        return column.astype(np.result_type(column, "M8[s]")).astype(np.bytes_)
    if kind == "f" and not as_text:
        return column.astype(np.float64)
    return column.astype(np.bytes_) if kind in "iu" else as_cells(as_texts(column))


def as_texts(column: Any) -> list[str]:
    column = as_numpy(column)
    if column.dtype.kind in "mM":
        column = time_cells(column)
    cells = column.tolist()
    if column.dtype.kind == "f":
        # A matrix of floats holds its ids as floats too.
        return ["" if x != x else repr(float(x)).removesuffix(".0") for x in cells]
    if column.dtype.kind == "S":
        return [cell.decode(errors="backslashreplace") for cell in cells]
    return ["" if cell is None else str(cell) for cell in cells]


def as_carried(column: Any) -> NDArray[Any]:
    if not isinstance(column, np.ndarray):
        import pyarrow as pa

        kind = column.type
        is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
        if (is_number or pa.types.is_boolean(kind)) and not column.null_count:
            return np.array(column)
        if pa.types.is_timestamp(kind) and not kind.tz:
            return np.array(column)
        if pa.types.is_temporal(kind):
            return as_objects([text if text.strip("Z") else None for text in as_texts(column)])
        return as_objects(list(map(_plain, column.to_pylist())))
    if column.dtype.kind in "biufM":
        return column.copy()
    return as_objects(list(map(_plain, column)) if column.dtype == object else as_texts(column))


def _plain(cell: Any) -> Any:
    """Return a cell in the types that JSON has."""
    if isinstance(cell, dict):
        return {str(key): _plain(item) for key, item in cell.items()}
    if isinstance(cell, list | tuple | np.ndarray):
        return list(map(_plain, cell))
    cell = cell.item() if isinstance(cell, np.number | np.bool_) else cell
    return cell if isinstance(cell, str | int | float | None) else str(cell)
