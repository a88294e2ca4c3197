"""The child process of the app's Solve page. It runs the commands themselves, and listens in.

Requests come as lines of JSON on standard input. Each is answered by lines of JSON, of which the
last has `"last": true`. SIGINT stops a search as Ctrl-C does. The process ends with its input, and
so with the server, however that ends.
"""

import io
import json
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import asdict
from importlib import import_module
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from click import BadParameter

import graphcert
from graphcert.cli import session, solving_commands
from graphcert.cli.inspect import inspect
from graphcert.cli.parsing import parser_of
from graphcert.cli.terminal import progress_listener
from graphcert.conventions.defaults import PRECEDENCES
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.core.deadline import Progress
from graphcert.core.errors import InputError, InputWarning
from graphcert.core.instance import file_origin
from graphcert.core.labels import spelling
from graphcert.core.result import question_in_words
from graphcert.formats.options import ReadOptions
from graphcert.formats.preview import preview
from graphcert.problems import PROBLEMS, READINGS, load_part
from graphcert.solutions import file_contents, output_endings

Event = dict[str, Any]
_MOST_OFFERED_NODES = 3000
_ENDS = ("source", "target")


class Child:
    def __init__(self, send: Callable[[Event], None]) -> None:
        self._send = send
        self._answer: tuple[tuple[Any, ...], dict[str, Any]] | None = None

    def read(self, problem: str, words: list[str], names: list[str]) -> Event:
        """As `inspect` reads these `words`, which give the options of these `names`."""
        parsed = parser_of(inspect).make_context("inspect", words).params
        options, told = {name: parsed[name] for name in names}, {}
        stored = {name: value for name, value in options.items() if name != "nodes"}
        with suppress(InputError):  # The reading itself tells of that.
            told = preview(parsed["file"], ReadOptions(problem=problem, **stored))._asdict()
        if told.get("roles") and READINGS[problem] is PRECEDENCES:
            told["roles"] = [*_ENDS * ("slope" not in options), *NODE_ROLE_NAMES]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            try:
                asked: dict[str, Any] = {"problem": problem, **options}
                graph = graphcert.read_graph(parsed["file"], **asked)
            except InputError as error:
                return {**told, "error": str(error)}
        has_names = isinstance(graph, graphcert.Graph)
        return {
            **told,
            "summary": session.what_was_read(graph),
            "columns": [role for _, role in file_origin(graph).columns],
            "warnings": [str(own.message) for own in caught if own.category is InputWarning],
            "nodes": list(map(spelling, islice(graph.nodes, _MOST_OFFERED_NODES * has_names))),
        }

    def solve(self, command: str, words: list[str]) -> Event:
        self._answer = None
        progress_listener.set(self._on_progress)
        session.answer_listener.set(self._on_answer)
        parser = parser_of(next(own for own in solving_commands() if own.__name__ == command))
        printed, told = io.StringIO(), io.StringIO()
        with redirect_stdout(printed), redirect_stderr(told), suppress(SystemExit):
            parser.invoke(parser.make_context(command, words))
        return {"printed": printed.getvalue(), "told": told.getvalue()}

    def write(self, name: str) -> Event:
        """The last answer in the format of this name's ending."""
        if self._answer is None:
            return {"error": "there is no answer to save; solve again"}
        arguments, shown = self._answer
        with warnings.catch_warnings(action="ignore"):
            Path(name).write_bytes(file_contents(Path(name), *arguments, **shown))
        return {}

    def _on_progress(self, progress: Progress) -> None:
        if progress.stage == "checking":
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # A late Stop must not lose the answer.
        parts = asdict(progress).items()
        self._send({"progress": {name: part for name, part in parts if _is_plain(part)}})

    def _on_answer(self, graph: Any, result: Any, proof: Any, **shown: Any) -> None:
        self._answer = (graph, result, proof), shown
        answer = {
            "status": result.status,
            "certified": proof.certified,
            "question": question_in_words(result),
            "words": str(result),
            "proved": session.what_was_proved(proof),
            "endings": output_endings(result.problem),
        }
        self._send({"answer": answer})


def _is_plain(part: object) -> bool:
    """JSON has no infinity."""
    return not isinstance(part, float) or abs(part) < float("inf")


def _load_ahead() -> None:
    """While the user still chooses a file."""
    for row in PROBLEMS.values():
        with suppress(ImportError):  # Without the plot extra there is no page.
            for part in (row.checker, row.page):
                load_part(part)
    import_module("graphcert.formats.reading")


def _listen(requests: "SimpleQueue[Event]") -> None:
    for line in sys.stdin:
        requests.put(json.loads(line))
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    events = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # What a library prints is no event.

    def send(event: Event) -> None:
        events.write(json.dumps(event) + "\n")
        events.flush()

    requests: SimpleQueue[Event] = SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    _load_ahead()
    child = Child(send)
    actions: dict[str, Callable[..., Event]] = {
        "read": child.read,
        "solve": child.solve,
        "write": child.write,
    }
    while True:
        request = requests.get()
        try:
            try:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                send({"started": True})
                outcome = actions[request.pop("do")](**request)
            finally:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
        except BadParameter as error:
            outcome = {"error": error.format_message()}
        except InputError as error:
            outcome = {"error": str(error)}
        except MemoryError:
            outcome = {"error": "the problem does not fit in memory"}
        except KeyboardInterrupt:
            outcome = {"error": "stopped before any answer"}
        send({**outcome, "last": True})


if __name__ == "__main__":
    main()
