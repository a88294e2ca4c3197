"""Compile the kernels: every ``_name.py`` under ``src/``. The rest is in pyproject.toml.

``GRAPHCERT_CHECKED=1`` turns on Cython's bounds checks and, for raw pointers, AddressSanitizer.
Its runtime is not linked but preloaded, since the fuzzer brings its own.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("GRAPHCERT_CHECKED") == "1"
SOURCES = Path("src")
CORE = SOURCES / "graphcert" / "core"
BUILD = Path("build", "checked" if CHECKED else "fast")
JOBS = os.cpu_count() or 1

# A kernel's `Weight` is a 64-bit integer. These kernels are also built for other types, as
# `_name_int128` and so on; `core.kernels.build_for` picks among the builds.
OTHER_WEIGHTS = {
    "graphcert.arborescence._entering": ["int128"],
    "graphcert.arborescence._tarjan": ["int128"],
    "graphcert.arborescence._dense": ["int128", "double"],
    "graphcert.paths.check._undirected": ["int128", "wide"],
    "graphcert.paths.check._directed": ["int128", "wide"],
    "graphcert.paths._directed": ["int128", "wide"],
    "graphcert.paths._undirected": ["int128", "wide"],
    "graphcert.routes._blossom": ["int128", "wide"],
    "graphcert.routes._flow": ["int128", "wide"],
    "graphcert.routes._search": ["int128", "wide"],
}
# Cython's own support code, compiled once instead of into every kernel.
RUNTIME = "graphcert.core._runtime"


def extension(name: str, source: Path, weight: str = "int64") -> Extension:
    sanitize = ["-fsanitize=address"] if CHECKED else []
    speed = "-O1" if CHECKED or weight == "wide" else "-O3"
    return Extension(
        name,
        [str(source)],
        define_macros=[(f"GRAPHCERT_{weight.upper()}", "1")],
        include_dirs=[str(CORE)],
        extra_compile_args=[speed, "-g1" if CHECKED else "-g0", *sanitize]
        + ["-std=c++11"] * (weight == "wide"),
    )


def variant(kernel: Extension, weight: str) -> Extension:
    """The kernel's C once more, under another name. The wide integer is a class of C++."""
    name, code = f"{kernel.name}_{weight}", Path(kernel.sources[0])
    module = kernel.name.rpartition(".")[2]
    source = code.with_name(f"{module}_{weight}.{'cpp' if weight == 'wide' else 'c'}")
    text = f'#define PyInit_{module} PyInit_{module}_{weight}\n#include "{code.name}"\n'
    if not source.exists() or source.read_text() != text:
        source.write_text(text)
    built = extension(name, source, weight)
    built.depends = [str(code), str(CORE / "wide.hpp")]
    return built


def extensions() -> list[Extension]:
    BUILD.mkdir(parents=True, exist_ok=True)
    sources = sorted(SOURCES.rglob("_[a-z]*.py"))
    names = (".".join(source.relative_to(SOURCES).with_suffix("").parts) for source in sources)
    kernels = cythonize(
        [extension(RUNTIME, BUILD / "_runtime.c"), *map(extension, names, sources)],
        build_dir=str(BUILD / "c"),
        include_path=[str(SOURCES)],
        nthreads=JOBS,
        shared_utility_qualified_name=RUNTIME,
        show_all_warnings=False,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "infer_types": True,
            "auto_pickle": False,
            "show_performance_hints": False,
        },
    )
    others = ((kernel, OTHER_WEIGHTS.get(kernel.name, [])) for kernel in kernels)
    return kernels + [variant(kernel, weight) for kernel, weights in others for weight in weights]


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
