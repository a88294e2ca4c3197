"""Graphviz's arrowheads: `dir` says at which ends they are, and a `tee` is drawn for inhibition."""

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of

FORM = "DOT"
_UNSAID = 2
_WAYS = {"forward": 1, "back": -1, "both": 0, "none": 0}


def arrows(records: Records, choices: Choices) -> Records | None:
    if records.form != FORM or "oneway" in records.roles or (at := records.find("dir")) is None:
        return None
    said = records.columns[at].mapped(lambda value: _WAYS.get(str(value or "").lower(), _UNSAID))
    return records.with_ways(np.where(said == _UNSAID, bool(records.directed), said), [at])


def tees(records: Records, choices: Choices) -> Records | None:
    """Only where no attribute is named as a sign or a weight."""
    if (
        records.form != FORM
        or not choices.may_be_signed
        or (at := records.find("arrowhead")) is None
    ):
        return None
    if {"sign", "weight"} & {*records.roles, *map(role_of, records.names)}:
        return None
    signs = records.columns[at].mapped(lambda head: -1 if head == "tee" else 1)
    return records.with_derived("sign", Values(signs), [at]) if (signs < 0).any() else None
