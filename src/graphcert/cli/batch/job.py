"""One file of a batch. It travels as bytes, since a cluster's workers share no disk with us."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import graphcert
from graphcert.cli.terminal import Exit
from graphcert.core.errors import InputError, error_at
from graphcert.core.wording import printable, quoted

ANSWERED = (Exit.SETTLED, Exit.STOPPED)


class File(NamedTuple):
    name: str  # Without its folder. Its ending tells the format.
    contents: bytes
    digest: str


class Input(NamedTuple):
    path: str
    files: list[File]  # The one named, and then any that are read with it.

    @classmethod
    def read(cls, path: str) -> "Input":
        paths = [Path(path)]
        try:
            if path.lower().endswith(".shp"):
                from graphcert.formats.maps.gis_files import parts_beside

                paths += parts_beside(paths[0])
            contents = [(own.name, own.read_bytes()) for own in paths]
        except OSError as error:
            raise error_at(printable(path), None, f"it cannot be read: {error.strerror}") from None
        return cls(path, [File(name, data, digest_of(data)) for name, data in contents])


class Question(NamedTuple):
    """What is asked about every file."""

    words: list[str]  # The command, and its options that name no file.
    inputs: dict[str, Input]  # By the option that names each.
    report: str | None  # The end of each report's name.

    @classmethod
    def of(
        cls, words: list[str], named: Mapping[str, str | None], report: str | None
    ) -> "Question":
        if report is not None and (os.sep in report or not report.lower().endswith(".csv")):
            raise InputError(
                "a batch writes each report beside its result, so --report takes a name that ends "
                f"in .csv and has no folder, not {quoted(report)}"
            )
        paths = {option: path for option, path in named.items() if path is not None}
        if "area" in paths and not os.path.lexists(paths["area"]):
            from graphcert.formats.maps.area import area_text

            words = [*words, f"--area={area_text(paths.pop('area'))}"]
        return cls(words, {option: Input.read(path) for option, path in paths.items()}, report)


class Job(NamedTuple):
    question: Question
    graph: Input

    def fingerprint(self) -> str:
        """Of all that the answer depends on. Saved records hold it, so its recipe must stay."""
        words, inputs, report = self.question
        words = words + [f"--{option}" for option in inputs if option != "nodes"]
        words += [] if report is None else [f"--report={report}"]
        files = [file for own in (self.graph, *inputs.values()) for file in own.files]
        digests = [(file.name, file.digest) for file in files]
        return digest_of(json.dumps([graphcert.__version__, words, digests]).encode())

    def unpack(self, folder: Path) -> "Task":
        """Write the inputs below this empty folder."""
        task = Task(folder, [*self.question.words])
        graph = _place(self.graph, task.inputs, task.inputs)
        for option, own in self.question.inputs.items():
            is_taken = any((task.inputs / file.name).exists() for file in own.files)
            name = _place(own, folder / option if is_taken else task.inputs, task.inputs)
            # So that a name such as "1,2,3,4" is still taken for a file.
            task.words.append(f"--{option}={name if name[0].isalpha() else f'./{name}'}")
        if self.question.report is not None:
            task.words.append(f"--report={task.report}")
        task.words.extend(["--json", "--", "./-" if graph == "-" else graph])
        return task


class Task(NamedTuple):
    """A job on the disk of the computer that solves it."""

    folder: Path
    words: list[str]

    @property
    def inputs(self) -> Path:
        """The command runs here, so that its messages name the files and no temporary folder."""
        return self.folder / "inputs"

    @property
    def report(self) -> Path:
        return self.folder / "report.csv"


class Row(NamedTuple):
    """What the summary says about a file."""

    status: str
    exit: int
    value: str | None = None
    bound: str | None = None
    certified: bool | None = None
    seconds: str | None = None
    result: str = ""
    message: str = ""


class Outcome(NamedTuple):
    row: Row
    outputs: tuple[bytes, ...] = ()  # The result file, and then the report if one was asked for.


def failure(message: str, code: int = Exit.BAD_INPUT) -> Outcome:
    return Outcome(Row("error", int(code), message=message))


def digest_of(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def _place(given: Input, folder: Path, seen_from: Path) -> str:
    folder.mkdir(exist_ok=True)
    for file in given.files:
        (folder / file.name).write_bytes(file.contents)
    return os.path.relpath(folder / given.files[0].name, seen_from)
