"""A batch's folder: the results, the summary, and the record that lets a rerun skip."""

import csv
import io
import json
import os
from pathlib import Path

from graphcert.cli.job import ANSWERED, Row
from graphcert.formats.writers.atomic import make_folder, replacing, require_writable
from graphcert.formats.writers.spreadsheet import csv_bytes, guarded

_COLUMNS = ("status", "value", "bound", "certified", "seconds", "result", "message")


class Ledger:
    def __init__(self, folder: Path, files: list[str], other_inputs: list[str]) -> None:
        self.summary, self._record = folder / "summary.csv", folder / ".batch.json"
        self._folder, self._names = folder, _result_names(files)
        self.rows: dict[str, Row] = {}
        for name in (self.summary.name, *self._names.values()):
            make_folder((folder / name).parent)
            if (folder / name).exists():
                require_writable(folder / name, [*files, *other_inputs])
        try:
            saved = json.loads(self._record.read_bytes())
            self._done = {name: dict(row) for name, row in saved.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            self._done = {}  # At worst, work is done again.

    def recall(self, file: str, fingerprint: str) -> bool:
        row = self._done.get(self._names[file], {})
        is_done = row.get("fingerprint") == fingerprint and row.get("exit") in ANSWERED
        if is_done and (self._folder / self._names[file]).is_file():
            self.rows[file] = row
        return file in self.rows

    def enter(self, file: str, fingerprint: str, row: Row, result: bytes | None) -> None:
        name = self._names[file]
        if result is not None:
            if self._done.pop(name, None):
                self._save_record()  # A kill now must not leave the old record on a new result.
            with replacing(self._folder / name) as written:
                written.write(result)
            row = self._done[name] = {**row, "result": name, "fingerprint": fingerprint}
            self._save_record()
        self.rows[file] = row

    def _save_record(self) -> None:
        with replacing(self._record) as written:
            written.write(json.dumps(self._done).encode())

    def write_summary(self) -> None:
        text = io.StringIO()
        table = csv.writer(text)
        table.writerow(["file", *_COLUMNS])
        for file in self._names:
            row = self.rows.get(file, {"status": "not run"})
            texts = {key: guarded(str(row.get(key, ""))) for key in ("result", "message")}
            table.writerow([guarded(file), *map({**row, **texts}.get, _COLUMNS)])
        with replacing(self.summary) as written:
            written.write(csv_bytes(text.getvalue()))


def _result_names(files: list[str]) -> dict[str, str]:
    """Each file's own name or, where two share one, the path below their common folder."""
    if len({Path(file).name for file in files}) == len(files):
        return {file: f"{Path(file).name}.json" for file in files}
    common = os.path.commonpath([os.path.realpath(Path(file).parent) for file in files])
    return {
        file: f"{Path(file).parent.resolve().relative_to(common) / Path(file).name}.json"
        for file in files
    }
