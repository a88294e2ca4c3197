"""Compile the kernels: every ``_name.py`` under ``src/``. The rest is in pyproject.toml.

``GRAPHCERT_CHECKED=1`` turns on Cython's bounds checks and, for raw pointers, AddressSanitizer.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("GRAPHCERT_CHECKED") == "1"
SOURCES = Path("src")
BUILD = Path("build", "checked" if CHECKED else "fast")
JOBS = os.cpu_count() or 1

# A kernel's `Weight` is a 64-bit integer. These kernels are also built for other types, as
# `_name_int128` and so on; `core.kernels.build_for` picks among the builds.
OTHER_WEIGHTS = {
    "graphcert.arborescence._tarjan": ["int128"],
    "graphcert.arborescence._dense": ["int128", "double"],
}
# Cython's own support code, compiled once instead of into every kernel.
RUNTIME = "graphcert.core._runtime"


def extension(name: str, source: Path, weight: str = "int64") -> Extension:
    sanitize = ["-fsanitize=address"] if CHECKED else []
    return Extension(
        name,
        [str(source)],
        define_macros=[(f"GRAPHCERT_{weight.upper()}", "1")],
        extra_compile_args=["-O1", "-g1", *sanitize] if CHECKED else ["-O3", "-g0"],
        extra_link_args=sanitize,
    )


def renamed_copy(source: Path, name: str) -> Path:
    """Cython takes a module's name from its file, so each further build needs its own."""
    copy = Path(BUILD, "variants", *name.split(".")).with_suffix(".py")
    if not copy.exists() or copy.read_bytes() != source.read_bytes():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(source.read_bytes())
    return copy


def extensions() -> list[Extension]:
    BUILD.mkdir(parents=True, exist_ok=True)
    found = [extension(RUNTIME, BUILD / "_runtime.c")]
    for source in sorted(SOURCES.rglob("_[a-z]*.py")):
        name = ".".join(source.relative_to(SOURCES).with_suffix("").parts)
        found.append(extension(name, source))
        for weight in OTHER_WEIGHTS.get(name, []):
            variant = f"{name}_{weight}"
            found.append(extension(variant, renamed_copy(source, variant), weight))
    return found


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions(),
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
        ),
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
