"""A batch's folder: the results, the summary, and which files are done."""
# With 100,000 files, making a Path of each name would take most of the time.
# ruff: noqa: PTH116, PTH120

import csv
import io
import json
import os
import stat
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from graphcert.cli.batch import record
from graphcert.cli.batch.job import ANSWERED, Outcome, Question, Row, digest_of
from graphcert.cli.terminal import Exit
from graphcert.core.errors import error_at
from graphcert.core.wording import printable
from graphcert.formats.writers.atomic import make_folder, replacing, require_writable
from graphcert.formats.writers.spreadsheet import csv_bytes, guarded

NOT_RUN = Row("not run", Exit.SETTLED)
_SUMMARY = "summary.csv"
_COLUMNS = ("status", "value", "bound", "certified", "seconds", "result", "message")


class Ledger:
    def __init__(self, folder: Path, files: list[str], question: Question) -> None:
        self.summary, self._folder = folder / _SUMMARY, folder
        endings = ["json", *filter(None, [question.report])]
        # The names of each file's result, and of its report.
        self._names = {
            file: [f"{stem}.{ending}" for ending in endings] for file, stem in _stems(files).items()
        }
        self.rows = dict.fromkeys(self._names, NOT_RUN)
        self.done_before = 0
        self._prepare([*files, *(given.path for given in question.inputs.values())])
        self._record = record.Record(folder)

    def _prepare(self, inputs: list[str]) -> None:
        """Refuse now what would fail after hours of work, or would destroy an input."""
        names = [_SUMMARY, *record.NAMES]
        for file, own in self._names.items():
            if own[0] in record.NAMES:
                raise error_at(printable(file), None, "its result would replace the batch's record")
            names += own
        for inner, name in {os.path.dirname(name): name for name in names}.items():
            make_folder(self._folder / inner)
            require_writable(self._folder / name)
        by_identity = {(found.st_dev, found.st_ino): path for path, found in _existing(inputs)}
        for path, found in _existing(f"{self._folder}{os.sep}{name}" for name in names):
            same = by_identity.get((found.st_dev, found.st_ino))
            if same is not None or stat.S_ISDIR(found.st_mode):
                require_writable(Path(path), [] if same is None else [same])

    def recall(self, file: str, fingerprint: str) -> bool:
        """Whether this very job was done, and what it wrote is still there, unchanged."""
        names = self._names[file]
        entry = self._record.get(names[0])
        if entry.get("fingerprint") != fingerprint or entry.get("exit") not in ANSWERED:
            return False
        try:
            row = Row(*(entry[field] for field in Row._fields))
            outputs = [(self._folder / name).read_bytes() for name in names]
        except (KeyError, OSError):
            return False
        digests = list(map(digest_of, outputs))
        if "digests" not in entry and _agrees(outputs[0], row):  # Release 0.1.0 kept none.
            self._record.add(names[0], entry := {**entry, "digests": digests})
        if entry.get("digests") != digests:
            return False
        self.rows[file] = row
        self.done_before += 1
        return True

    def enter(self, file: str, fingerprint: str, outcome: Outcome) -> None:
        names, row = self._names[file], outcome.row
        if outcome.outputs:
            row = row._replace(result=names[0])
            digests = list(map(digest_of, outcome.outputs))
            # The entry goes first: a kill must not leave an old one, without digests, on new files.
            entry = {**row._asdict(), "fingerprint": fingerprint, "digests": digests}
            self._record.add(names[0], entry)
            for name, contents in zip(names, outcome.outputs, strict=True):
                with replacing(self._folder / name) as written:
                    written.write(contents)
        self.rows[file] = row

    def close(self) -> None:
        text = io.StringIO()
        table = csv.writer(text)
        table.writerow(["file", *_COLUMNS])
        for file, row in self.rows.items():
            result, message = guarded(str(row.result)), guarded(str(row.message))
            facts = row.status, row.value, row.bound, row.certified, row.seconds
            table.writerow([guarded(file), *facts, result, message])
        with replacing(self.summary) as written:
            written.write(csv_bytes(text.getvalue()))
        self._record.merge()


def _existing(paths: Iterable[str]) -> Iterable[tuple[str, os.stat_result]]:
    for path in paths:
        try:
            yield path, os.stat(path)
        except OSError:
            continue


def _agrees(result: bytes, row: Row) -> bool:
    """Whether the result file is whole, and says what the row does."""
    try:
        saved = json.loads(result, parse_float=str, parse_int=str)
        return all(saved[key] == getattr(row, key) for key in ("status", "value", "bound"))
    except (ValueError, TypeError, KeyError, RecursionError):
        return False


def _stems(files: list[str]) -> dict[str, str]:
    """Each file's own name or, where two share one, the path below their common folder.

    A file that is given twice counts once.
    """
    real_folder = cache(os.path.realpath)
    places: dict[tuple[str, str], str] = {}
    for file in files:
        folder, name = os.path.split(file.rstrip(os.sep))
        places.setdefault((real_folder(folder), name), file)
    if len({name for _, name in places}) == len(places):
        return {file: name for (_, name), file in places.items()}
    common = os.path.commonpath([folder for folder, _ in places])
    return {
        file: f"{folder}{os.sep}{name}".removeprefix(common).lstrip(os.sep)
        for (folder, name), file in places.items()
    }
