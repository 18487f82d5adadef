"""A model's parts as JSON values and arrays. Decoding makes only the types that are listed here."""

import dataclasses
import math
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from fgm._copulas import BurstTree, VaryingBurstTree
from fgm._distributions.empirical import Empirical
from fgm._distributions.named import FAMILIES
from fgm._logs.events import Style
from fgm._process.process import Process, model_of, process_of
from fgm._process.rate import Rate
from fgm._process.storage import restored_distribution, stored_distribution
from fgm._surrogates import fitting  # noqa: F401  It imports every part, which fills PARTS.
from fgm._surrogates.storable import PARTS

# Dataclasses from the layers below. Their names are in users' files.
_BORROWED = {
    "style": Style,
    "burst tree": BurstTree,
    "varying burst tree": VaryingBurstTree,
    **{f"{name} law": family for name, family in FAMILIES.items()},
}


class ArrayStore(Protocol):
    def put(self, array: NDArray[Any]) -> str: ...


class ArraySource(Protocol):
    def get(self, name: str) -> NDArray[Any]: ...


def encode(value: Any, arrays: ArrayStore) -> Any:
    """A tuple becomes a list, and what JSON lacks an object whose one key names its type."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple):
        return [encode(item, arrays) for item in value]
    if isinstance(value, frozenset):
        return {"set": sorted(value)}
    if isinstance(value, dict):
        return {"dict": {name: encode(item, arrays) for name, item in value.items()}}
    if isinstance(value, np.ndarray):
        return {"array": arrays.put(value)}
    if isinstance(value, bytes):
        return {"bytes": arrays.put(np.frombuffer(value, np.uint8))}
    if isinstance(value, Rate):
        return {"rate": encode((value.edges, value.levels, value.periodic, value.tz), arrays)}
    if isinstance(value, Empirical):
        return {"empirical": arrays.put(np.frombuffer(value.__getstate__(), "<f8"))}
    if isinstance(value, Process):
        return {"process": encode(_process_fields(value), arrays)}
    for name, kind in (PARTS | _BORROWED).items():
        if type(value) is kind and dataclasses.is_dataclass(value):
            fields = (field.name for field in dataclasses.fields(value) if field.init)
            return {name: {field: encode(getattr(value, field), arrays) for field in fields}}
    raise ValueError(
        f"a model's file cannot hold {value!r}; of distributions it takes fgm's own and those "
        "that scipy.stats has by name"
    )


def _process_fields(process: Process) -> tuple[Any, Any]:
    law = stored_distribution(process.distribution)
    if isinstance(law, tuple) and len(law) > 3:  # It has settings of SciPy's own.
        law = process.distribution
    copula = model_of(process).copula
    return law, copula if isinstance(copula, BurstTree) else process.__getstate__()[2]


def decode(value: Any, arrays: ArraySource) -> Any:
    if isinstance(value, list):
        return tuple(decode(item, arrays) for item in value)
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind == "float":
        return float(content)
    if kind == "set":
        return frozenset(content)
    if kind == "array":
        return arrays.get(content)
    if kind == "bytes":
        return arrays.get(content).tobytes()
    if kind == "empirical":
        return Empirical(arrays.get(content))
    if kind == "rate":
        edges, levels, periodic, zone = decode(content, arrays)
        return Rate(edges, levels, periodic=periodic, tz=zone)
    if kind == "process":
        return _process(*decode(content, arrays))
    make = dict if kind == "dict" else (PARTS | _BORROWED).get(kind)
    if make is None:
        raise ValueError(f"it has a part of the unknown kind {kind!r}")
    return make(**{name: decode(item, arrays) for name, item in content.items()})


def _process(law: Any, memory: BurstTree | dict[str, Any]) -> Process:
    if isinstance(law, tuple):
        name, arguments, keywords = law
        law = restored_distribution((name, arguments, keywords))
    return process_of(law, memory) if isinstance(memory, BurstTree) else Process(law, **memory)
