"""The one function from a request to its steps, for the server, the browser and the terminal."""

import json
from collections.abc import Callable
from typing import Any

from graphcert.app.lessons import arborescence, balance, closure, euler, paths
from graphcert.app.lessons.drawing import Drawing
from graphcert.app.lessons.stage import Stage
from graphcert.app.lessons.words import LANGUAGES, Refusal, Words, static_json

# Each algorithm's narrator, and the topic of its messages.
ALGORITHMS: dict[str, tuple[Callable[[Stage], None], str]] = {
    "chu-liu-edmonds": (arborescence.play, "tree"),
    "frank": (arborescence.play, "tree"),
    "karzanov": (closure.play, "karzanov"),
    "harary-kabell": (balance.play_marking, "marking"),
    "outerplanar": (balance.play_pruning, "pruning"),
    "signed-dijkstra": (paths.play_dijkstra, "dijkstra"),
    "matching": (paths.play_matching, "matching"),
    "euler": (euler.play, "euler"),
}


def respond(request: Any, room: int = 1) -> dict[str, Any]:
    """`{"lesson", "lang", "graph"}` gives `{"tracks": [...]}`, or `{"error": a sentence}`.

    `room` multiplies the teaching size, for readers who need no picture.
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
        return {"tracks": [_track(drawing, words, own) for own in lesson.get("tracks", [name])]}
    except Refusal as refusal:
        return {"error": words(refusal.key, **refusal.facts)}


def respond_to_json(text: str | bytes) -> str:
    try:
        request = json.loads(text)
    except (ValueError, RecursionError):
        request = None
    return json.dumps(respond(request), separators=(",", ":"))


def _track(drawing: Drawing, words: Words, algorithm: str) -> dict[str, Any]:
    play, topic = ALGORITHMS[algorithm]
    stage = Stage(drawing, words, algorithm, topic)
    play(stage)
    return {
        "title": words(f"lesson.{algorithm}.title"),
        "code": words.messages[f"lesson.{algorithm}.code"],
        "legend": stage.say("legend"),
        "frames": stage.frames,
        "conditions": stage.conditions,
        "answer": stage.answer,
    }
