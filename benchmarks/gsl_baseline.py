"""Compiles and calls gsl_baseline.c."""

import ctypes
import dataclasses
import os
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fgm

SOURCE = Path(__file__).with_suffix(".c")


class GslBaseline:
    """Raises FileNotFoundError where GSL is not installed."""

    def __init__(self, folder: Path) -> None:
        flags = subprocess.check_output(["gsl-config", "--cflags", "--libs"], text=True).split()
        library = folder / "gsl_baseline.so"
        compiler = os.environ.get("CC", "cc").split()
        subprocess.check_call([*compiler, "-O2", "-shared", "-fPIC", SOURCE, "-o", library, *flags])
        self._library = ctypes.CDLL(str(library))
        self._library.gamma_inc.restype = ctypes.c_double

    def gamma_inc(self, a: float, x: float) -> float:
        return float(self._library.gamma_inc(ctypes.c_double(a), ctypes.c_double(x)))

    def sample(self, law: str, process: fgm.Process, n: int, seed: int = 1) -> NDArray[np.float64]:
        parameters, out = np.array(dataclasses.astuple(process.distribution)), np.empty(n)
        r, count = ctypes.c_double(process.copula.r), ctypes.c_long(n)
        getattr(self._library, law)(parameters.ctypes, r, ctypes.c_ulong(seed), out.ctypes, count)
        return out
