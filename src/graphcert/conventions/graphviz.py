"""Graphviz's attribute `dir`, which says at which ends an edge has its arrowheads."""

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records

FORM = "DOT"
_UNSAID = 2
_WAYS = {"forward": 1, "back": -1, "both": 0, "none": 0}


def arrows(records: Records, choices: Choices) -> Records | None:
    if records.form != FORM or "oneway" in records.roles or (at := records.find("dir")) is None:
        return None
    said = records.columns[at].mapped(lambda value: _WAYS.get(str(value or "").lower(), _UNSAID))
    return records.with_ways(np.where(said == _UNSAID, bool(records.directed), said), [at])
