"""Writing a file so that it is either whole or as it was."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from graphcert.core.errors import error_at
from graphcert.core.wording import printable


def require_writable(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse now what would fail after the solve, or would destroy an input."""
    name, folder = printable(str(path)), Path(os.path.realpath(path)).parent
    try:
        is_folder, has_folder = path.is_dir(), folder.is_dir()
    except OSError as error:
        raise error_at(name, None, f"cannot be written: {error.strerror}") from None
    if is_folder:
        raise error_at(name, None, "this is a folder; name a file to write")
    if not has_folder:
        raise error_at(name, None, "cannot be written: its folder does not exist")
    if not os.access(folder, os.W_OK):
        raise error_at(name, None, "cannot be written: its folder is read-only")
    for given in inputs:
        with suppress(OSError, ValueError):
            if os.path.samestat(path.stat(), os.fstat(0) if given == "-" else Path(given).stat()):
                break
    else:
        return
    raise error_at(name, None, "this is the input, which is never overwritten")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise error_at(
            printable(str(path)), None, f"cannot be a folder: {error.strerror}"
        ) from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A temporary file beside `path`, which takes its place once it is complete."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".graphcert-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise error_at(printable(str(path)), None, cause) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
