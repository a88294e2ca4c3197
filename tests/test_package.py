import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import graphcert
from graphcert.arborescence import _tarjan
from graphcert.arborescence.check import _cycles

HEAVY = {"numpy", "scipy", "pyarrow", "networkx", "matplotlib", "pandas"}


def modules_after(code):
    script = f"import sys, atexit; atexit.register(lambda: print(*sys.modules)); {code}"
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    return set(output.splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    assert not HEAVY & modules_after("from graphcert.cli import app; app(['arborescence', '-h'])")


def test_a_small_solve_loads_only_what_it_needs(example):
    loaded = modules_after(
        f"from graphcert.cli import app; app(['arborescence', {str(example)!r}])"
    )
    assert HEAVY & loaded == {"numpy", "pyarrow"}
    assert not {"graphcert.closure", "pyarrow.compute"} & loaded


def test_a_series_parallel_graph_loads_no_solver():
    code = "from graphcert import *; frustration_index(Graph('abcad', 'bcadc', sign=[-1] * 5))"
    assert not {"highspy", "scipy"} & modules_after(code)


def test_the_checkers_load_only_the_documented_trusted_base():
    code = "from graphcert.problems import *; [load_part(row.checker) for row in PROBLEMS.values()]"
    loaded = {
        ".".join(name.split(".")[1:3])
        for name in modules_after(code)
        if name.startswith("graphcert.") and name.count(".") > 1
    }
    page = (Path(__file__).parent.parent / "docs" / "architecture.md").read_text("utf-8")
    listed = re.findall(r"`(\w+)`", page.partition("| Trusted in `core/`")[2].partition("\n\n")[0])
    families = ("arborescence", "balance", "closure", "paths", "routes")
    own = {f"{family}.check" for family in families} | {"conventions.defaults"}
    assert {name.replace("._", ".") for name in loaded} - own == {f"core.{name}" for name in listed}


def test_the_textbook_and_lessons_import_only_the_standard_library():
    imported = set()
    package = Path(graphcert.__file__).parent
    for path in (*package.glob("textbook/*.py"), *package.glob("app/lessons/*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add(
                    (getattr(node, "module", None) or node.names[0].name).partition(".")[0]
                )
    assert imported - sys.stdlib_module_names == {"graphcert"}


def test_every_public_name_resolves_and_is_documented():
    assert all(getattr(graphcert, name).__doc__ for name in graphcert.__all__)


def test_the_kernels_are_compiled():
    assert _tarjan.__file__.endswith(".so")


@pytest.mark.skipif(os.environ.get("GRAPHCERT_CHECKED") != "1", reason="needs `make test-checked`")
def test_the_checked_build_checks_bounds():
    import numpy as np

    with pytest.raises(IndexError):
        _cycles.has_cycle(np.array([5], np.int32))
