"""The one function from a request to its steps, for the server, the browser and the terminal."""

import json
from collections.abc import Callable
from typing import Any

from graphcert.app.lessons import arborescence, balance, closure, euler, paths, phase_two
from graphcert.app.lessons.drawing import Drawing
from graphcert.app.lessons.stage import Stage
from graphcert.app.lessons.words import LANGUAGES, Refusal, Words, static_json, unmarked

# Each algorithm's narrator, and the topic of its messages.
ALGORITHMS: dict[str, tuple[Callable[[Stage], None], str]] = {
    "chu-liu-edmonds": (arborescence.play_contracting, "tree"),
    "frank": (arborescence.play_frank, "tree"),
    "karzanov": (closure.play, "karzanov"),
    "harary-kabell": (balance.play_marking, "marking"),
    "outerplanar": (balance.play_pruning, "pruning"),
    "signed-dijkstra": (paths.play_dijkstra, "dijkstra"),
    "matching": (paths.play_matching, "matching"),
    "euler": (euler.play, "euler"),
}
_TRACKS = ALGORITHMS | dict.fromkeys(("frank-scan", "frank-heap"), (phase_two.play, "tree"))


def respond(request: Any, room: int = 1) -> dict[str, Any]:
    """`{"lesson", "lang", "graph"}` gives `{"tracks": [...]}`, or `{"error": a sentence}`.

    With `"marks": true`, sentences keep the marks around names. A `room` above 1 multiplies the
    teaching size, and leaves out the pictures.
    """
    is_object = isinstance(request, dict)
    words = Words(request["lang"] if is_object and request.get("lang") in LANGUAGES else "en")
    catalogue = static_json("lessons.json")
    try:
        name = request.get("lesson") if is_object else None
        if not isinstance(name, str) or name not in catalogue["lessons"]:
            raise Refusal("lesson")
        lesson = catalogue["lessons"][name]
        most = lesson.get("most") or [room * count for count in catalogue["most"]]
        drawing = Drawing(request.get("graph"), *most)
        names = lesson.get("tracks", [name])
        panels = 0 if room > 1 else 1 if len(names) > 1 else 2
        tracks = [_track(drawing, words, own, panels) for own in names]
    except Refusal as refusal:
        return {"error": unmarked(words(refusal.key, **refusal.facts))}
    return {"tracks": tracks if request.get("marks") is True else unmarked(tracks)}


def respond_to_json(text: str | bytes) -> str:
    try:
        request = json.loads(text)
    except (ValueError, RecursionError):
        request = None
    return json.dumps(respond(request), separators=(",", ":"))


def _track(drawing: Drawing, words: Words, algorithm: str, panels: int) -> dict[str, Any]:
    play, topic = _TRACKS[algorithm]
    stage = Stage(drawing, words, algorithm, topic, panels)
    play(stage)
    return {
        "title": words(f"lesson.{algorithm}.title"),
        "code": words.messages[f"lesson.{algorithm}.code"],
        "legend": stage.say("legend"),
        "frames": stage.frames,
        "conditions": stage.conditions,
        "answer": unmarked(stage.answer),
    }
