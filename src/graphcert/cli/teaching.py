"""The commands `app` and `explain`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import graphcert
from graphcert.cli.options import Reading, Signs, command, given
from graphcert.cli.parsing import Argument, Option
from graphcert.cli.terminal import Exit, say
from graphcert.core.errors import InputError, error_at, require_choice
from graphcert.core.instance import input_error
from graphcert.core.wording import printable

_USUAL_PORT = 8765
_TERMINAL_ROOM = 5


@command
def app(
    port: Annotated[
        int | None,
        Option(
            min=0,
            max=65535,
            metavar="N",
            help=f"If omitted {_USUAL_PORT}, or any if that is taken.",
        ),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    export: Annotated[
        Path | None, Option(metavar="DIR", help="Write the lessons as a static site instead.")
    ] = None,
    pyodide: Annotated[
        Path | None, Option(metavar="DIR", help="With --export: a copy of Pyodide to include.")
    ] = None,
) -> int:
    """Solve your own file in the browser, or watch each algorithm step by step."""
    if export is not None:
        return _export(export, pyodide)
    if pyodide is not None:
        raise InputError("--pyodide goes with --export")
    import threading
    import webbrowser

    from graphcert.app import server
    from graphcert.app.solving.desk import Desk
    from graphcert.cli import solving_commands
    from graphcert.cli.declarations import declared

    try:
        listener = server.listen(_USUAL_PORT if port is None else port)
    except OSError as error:
        if port is not None:
            raise InputError(f"port {port} cannot be used: {error.strerror}") from None
        listener = server.listen(0)
    address = f"http://{server.ADDRESS}:{listener.getsockname()[1]}/"
    say(f"The app is at {address} until you press Ctrl-C.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.serve(listener, Desk(declared(solving_commands()), "graphcert.cli.solve_child"))
    return Exit.SETTLED


def _export(folder: Path, pyodide: Path | None) -> int:
    from graphcert.app.site import static_site
    from graphcert.formats.writers.atomic import make_folder, replacing

    try:
        files = static_site(pyodide)
    except OSError as error:
        cause = f"this is no copy of Pyodide: it lacks {Path(error.filename).name}"
        raise error_at(printable(str(pyodide)), None, cause) from None
    if (folder / "index.html").exists() and not (folder / "lessons.zip").exists():
        raise error_at(printable(str(folder)), None, "another site is here; name a new folder")
    for name, contents in sorted(files.items(), key=lambda file: file[0] == "index.html"):
        make_folder((folder / name).parent)
        with replacing(folder / name) as file:
            file.write(contents)
    say(f"Wrote {len(files)} files to {printable(str(folder))}. Put them on any web server.")
    return Exit.SETTLED


@command
def explain(
    algorithm: Annotated[
        str,
        Argument(
            metavar="ALGORITHM",
            help="chu-liu-edmonds, frank, karzanov, harary-kabell, outerplanar, signed-dijkstra, "
            "matching or euler.",
        ),
    ],
    signs: Signs,
    reading: Reading,
    file: Annotated[str | None, Argument(metavar="[FILE]", help="If omitted, an example.")] = None,
    lang: Annotated[str, Option(metavar="en|pt", help="English or Brazilian Portuguese.")] = "en",
    root: Annotated[
        str | None, Option("--root", "--from", metavar="NODE", help="The root, or the start.")
    ] = None,
    target: Annotated[str | None, Option("--to", metavar="NODE", help="A path's end.")] = None,
    direction: Annotated[str | None, Option(metavar="out|in", help="Of an arborescence.")] = None,
    sign: Annotated[str | None, Option(metavar="positive|negative", help="Of a path.")] = None,
    min_income: Annotated[float | None, Option(metavar="AMOUNT", help="For karzanov.")] = None,
    nodes: Annotated[str | None, Option(metavar="TABLE", help="Costs and incomes.")] = None,
) -> int:
    """Print an algorithm's steps, as the app tells them."""
    from graphcert.app.lessons.service import ALGORITHMS, respond
    from graphcert.app.lessons.words import LANGUAGES, STATIC, Words, static_json
    from graphcert.cli.lesson_file import lesson_document
    from graphcert.core.naming import position_of

    require_choice("the algorithm", algorithm, ALGORITHMS)
    language = lang.lower().replace("_", "-").removesuffix("-br")
    require_choice("--lang", language, LANGUAGES)
    require_choice("--direction", direction or "out", ("out", "in"))
    require_choice("--sign", sign or "positive", ("positive", "negative"))
    catalogue = static_json("lessons.json")
    lesson = catalogue["lessons"][algorithm]
    path, settings = file, {}
    if path is None:
        example = f"examples/{lesson['examples'][0]}.json"
        path, settings = str(STATIC / example), dict(static_json(example)["graph"])
    problem = catalogue["families"][lesson["family"]]["problem"]
    graph = graphcert.read_graph(path, problem=problem, nodes=nodes, **given(reading, signs))
    document = lesson_document(graph, problem)
    for name, label, role in (("start", root, "root"), ("end", target, "end")):
        if label is not None:
            settings[name] = document["nodes"][position_of(graph, label, role)]["id"]
    chosen = {
        "direction": direction,
        "sign": sign and (1 if sign == "positive" else -1),
        "income": min_income,
    }
    settings |= {name: value for name, value in chosen.items() if value is not None}
    if algorithm == "karzanov" and "income" not in settings:
        raise InputError("karzanov needs the income to reach: give --min-income")
    document["graph"], words = settings, Words(language)
    if file is None:
        _translate_names(document, words.messages)
    request = {"lesson": algorithm, "lang": language, "graph": document, "marks": True}
    answer = respond(request, _TERMINAL_ROOM)
    if "error" in answer:
        raise input_error(graph, printable(answer["error"]))
    (track,) = answer["tracks"]
    lines = [
        track["title"],
        *(f"{at:3}. {frame['text']}" for at, frame in enumerate(track["frames"])),
    ]
    lines.append(f"{words('ui.certificate')}:")
    lines += [f"  {'✓' if each['holds'] else '✗'} {each['text']}" for each in track["conditions"]]
    say("\n".join(map(_with_names, lines)))
    return Exit.SETTLED


def _translate_names(example: dict[str, Any], messages: dict[str, Any]) -> None:
    for holder in (example["graph"], *example["nodes"], *example["edges"]):
        for part in holder.keys() & {"id", "start", "end", "source", "target"}:
            holder[part] = messages.get(f"name.{holder[part]}", holder[part])


def _with_names(sentence: str) -> str:
    """On a terminal, the nodes' names are bold."""
    from graphcert.app.lessons.words import NAME_END, NAME_START

    name = "\x1b[1m{}\x1b[0m" if sys.stdout.isatty() else "{}"
    parts = map(printable, sentence.replace(NAME_END, NAME_START).split(NAME_START))
    return "".join(name.format(part) if at % 2 else part for at, part in enumerate(parts))
