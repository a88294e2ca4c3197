"""The page's files, and a copy of them that needs no server of ours."""

import io
import json
import zipfile
from pathlib import Path

from graphcert.app.lessons.words import STATIC

PYODIDE_VERSION = "0.28.3"
PUBLIC_PYODIDE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
_PACKAGE = STATIC.parent.parent


def page_files(config: dict[str, str]) -> dict[str, bytes]:
    """By their paths on the site. The `config` tells the page who answers its requests."""
    paths = (path for path in sorted(STATIC.rglob("*")) if path.is_file())
    files = {path.relative_to(STATIC).as_posix(): path.read_bytes() for path in paths}
    return {**files, "config.json": json.dumps(config).encode()}


def static_site(pyodide: Path | None) -> dict[str, bytes]:
    """Without the Solve page, but with the lessons for Pyodide, and Pyodide if a copy is given."""
    files = page_files({"pyodide": PUBLIC_PYODIDE if pyodide is None else "pyodide/"})
    files = {name: contents for name, contents in files.items() if not name.startswith("solve")}
    if pyodide is not None:
        for path in (*map(pyodide.joinpath, PYODIDE_FILES), *pyodide.glob("pyodide.asm.*js")):
            files[f"pyodide/{path.name}"] = path.read_bytes()
    return {**files, "lessons.zip": _lessons()}


def _lessons() -> bytes:
    patterns = ("__init__.py", "textbook/*.py", "app/__init__.py", "app/lessons/*.py")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for pattern in (*patterns, "app/static/lessons.json", "app/static/messages/*.json"):
            for path in sorted(_PACKAGE.glob(pattern)):
                entry = zipfile.ZipInfo(path.relative_to(_PACKAGE.parent).as_posix())
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
