"""The record of what a batch has done, which lets a rerun skip it.

`.batch.json` maps each result's name to its entry. To write it anew for each file would take
quadratic time, so a run adds lines to `.batch.log`, and merges the two when it ends. A run that was
killed leaves the log for the next one.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphcert.core.errors import error_at
from graphcert.core.wording import printable
from graphcert.formats.writers.atomic import replacing

Entry = dict[str, Any]
NAMES = (".batch.json", ".batch.log")


class Record:
    def __init__(self, folder: Path) -> None:
        self._whole, self._log = (folder / name for name in NAMES)
        self._entries = _entries_in(_contents(self._whole))
        for line in _contents(self._log).splitlines():
            self._entries |= _entries_in(line)

    def get(self, name: str) -> Entry:
        return self._entries.get(name, {})

    def add(self, name: str, entry: Entry) -> None:
        self._entries[name] = entry
        try:
            with self._log.open("a", encoding="ascii") as log:
                log.write("\n" + json.dumps({name: entry}))  # The line before may be cut short.
        except OSError as error:
            cause = f"cannot be written: {error.strerror}"
            raise error_at(printable(str(self._log)), None, cause) from None

    def merge(self) -> None:
        if self._log.exists():
            with replacing(self._whole) as written:
                written.write(json.dumps(self._entries).encode())
            with suppress(OSError):
                self._log.unlink()


def _contents(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _entries_in(text: bytes) -> dict[str, Entry]:
    try:
        return {name: dict(entry) for name, entry in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}  # At worst, work is done again.
