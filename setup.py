"""Builds the kernels. FGM_CHECKED=1 adds bounds checks and the sanitizers."""

import gc
import multiprocessing
import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("fgm/_kernels")
SIMD = KERNELS / "simd"
# Cython's memoryview support, compiled once instead of into every module.
SHARED = "fgm._kernels._cyutility"
CHECKED = os.environ.get("FGM_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
CORES = os.cpu_count() or 1

GCC_ONLY = [
    # GCC would undo the kernels' interleaving, and spill registers.
    "-fno-tree-ter",
    "-fno-tree-reassoc",
    # Cython gives this mark to code that runs once, at import. It is not worth optimising.
    '-DCYTHON_SMALL_CODE=__attribute__((optimize("O0")))',
]


def compiler_takes(flags: list[str]) -> bool:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    try:
        probe = [*compiler, "-Werror", *flags, "-E", "-x", "c", os.devnull]
        return subprocess.run(probe, capture_output=True).returncode == 0
    except OSError:  # The build itself reports a missing compiler.
        return False


def flags_for(compiler_type: str) -> list[str]:
    """Without contraction a value does not depend on which copy of a loop computed it."""
    if compiler_type == "msvc":  # From Visual Studio 2022 on, /fp:precise does not contract.
        return ["/O2", "/std:c11", "/fp:precise", "/utf-8"]
    flags = ["-O2", "-ffp-contract=off", "-fno-math-errno"]
    flags += [*SANITIZERS, "-O1", "-g1", "-fno-wrapv"] if CHECKED else ["-g0"]
    return flags + GCC_ONLY if compiler_takes(GCC_ONLY) else flags


def source_size(module: Extension) -> tuple[int, int]:
    """Grows with the time that a module takes to compile. The vector kernels take the longest."""
    return len(module.sources), sum(map(os.path.getsize, module.sources))


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        flags = flags_for(self.compiler.compiler_type)
        for module in self.extensions:
            module.extra_compile_args = flags
            if module.name == SHARED and "-O2" in flags:  # It is large, and has no hot loop.
                module.extra_compile_args = [*flags, "-Og"]
        # With the slowest first, no core is left to finish alone.
        self.extensions.sort(key=source_size, reverse=True)
        super().build_extensions()


def cython_processes() -> int:
    """Zero keeps Cython in this process. A process that is not forked would run this file again."""
    if sys.platform != "linux" or CORES == 1:
        return 0
    multiprocessing.set_start_method("fork", force=True)
    try:
        multiprocessing.Lock()
    except (ImportError, OSError):  # Some containers have no shared memory for it.
        return 0
    return min(CORES, 8)  # Each one first parses Cython's own library, so more gain nothing.


def extension(name: str, sources: list[Path]) -> Extension:
    return Extension(
        name,
        [source.as_posix() for source in sources],
        include_dirs=[SIMD.as_posix()],
        depends=[header.as_posix() for header in sorted(SIMD.glob("*.h"))],
        extra_link_args=SANITIZERS if CHECKED else [],
    )


extensions = [extension(SHARED, [])]
for source in sorted(KERNELS.glob("*.pyx")):
    vector_sources = sorted(SIMD.glob("*.c")) if source.stem == "vector" else []
    extensions.append(extension(f"fgm._kernels.{source.stem}", [source, *vector_sources]))

# Cython makes millions of objects that live long. Collecting them took a quarter of its time.
gc.set_threshold(500_000)
build_base = "build/checked" if CHECKED else "build"
setup(
    ext_modules=cythonize(
        extensions,
        nthreads=cython_processes(),
        build_dir=f"{build_base}/cython",
        include_path=[".", (KERNELS / "declarations").as_posix()],
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "cpow": True,
            "auto_pickle": False,
            "binding": False,  # Plain built-in functions are less code, and as quick to call.
            "optimize.unpack_method_calls": False,  # The same goes for plain calls.
            "emit_code_comments": False,
        },
    ),
    cmdclass={"build_ext": BuildKernels},
    options={"build": {"build_base": build_base}, "build_ext": {"parallel": CORES}},
)
