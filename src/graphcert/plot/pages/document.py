"""One file that holds the answer, its scene and all scripts, and so needs no network."""

import base64
import html
import json
from pathlib import Path
from string import Template
from typing import Any

from graphcert.core.checking import Proof
from graphcert.core.result import Result, headline, question_in_words, sentences_of
from graphcert.plot.figure import require_plotly
from graphcert.problems import PROBLEMS, load_part

_STATIC = Path(__file__).resolve().parent / "static"
# The page can load nothing. Plotly compiles its shaders' programs with `eval`.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data:; "
    "style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'"
)


def page(graph: Any, result: Result, proof: Proof | None, **shown: Any) -> bytes:
    require_plotly()
    from plotly.offline import get_plotlyjs

    scene = load_part(PROBLEMS[result.problem].page)(graph, result, **shown)
    title, proved = headline(result), "Not verified."
    if proof is not None:
        proved = f"{'Verified' if proof.certified else 'Not certified'}: {proof}."
    words = {
        "title": title,
        "rest": " ".join(sentences_of(result)[1:]),
        "question": question_in_words(result),
        "proved": proved,
    }
    modules = {
        path.stem: f"data:text/javascript;base64,{base64.b64encode(path.read_bytes()).decode()}"
        for path in sorted(_STATIC.glob("*.js"))
    }
    text = Template((_STATIC / "page.html").read_text("utf-8")).substitute(
        {name: html.escape(own) for name, own in words.items()},
        policy=_POLICY,
        style=(_STATIC / "page.css").read_text("utf-8"),
        modules=json.dumps({"imports": modules}),
        # Without "<", no label can end the script that holds it.
        scene=json.dumps(scene, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
    )
    return text.encode(errors="replace")
