"""Reactome's functional interactions, whose column Direction draws each one as an arrow."""

import re
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.wording import quoted

_ARROW = re.compile(r"'?([<|]?)-([>|]?)")  # A spreadsheet may put an apostrophe first.
_SIGN_OF_HEAD = {"": 0, "<": 1, ">": 1, "|": -1}


def interactions(records: Records, choices: Choices) -> Records | None:
    """Each head is an arc into the gene beside it. The score is a confidence, not a length."""
    source, target, at = map(records.find, ("gene1", "gene2", "direction"))
    if at is None or (source is None and records.find("annotation", "fiannotation") is None):
        return None
    if not any(map(_ARROW.fullmatch, records.columns[at].sample())):
        return None
    if source is not None and target is not None and records.ends is None:
        records = records.with_roles(source=source, target=target)
    if records.find("weight") is None:
        records = records.with_roles(weight=None)
    left = records.columns[at].mapped(lambda arrow: _head(arrow, 1))
    right = records.columns[at].mapped(lambda arrow: _head(arrow, 2))
    records, rows, is_copy = records.repeated((left != 0) & (right != 0))
    is_backwards = is_copy | (right[rows] == 0)
    signs = np.where(is_backwards, left[rows], right[rows])
    if "oneway" not in records.roles:
        records = records.with_ways(np.where(is_backwards, -1, 1) * abs(signs), [at])
    if "sign" in records.roles or not choices.may_be_signed:
        return records
    words = np.array(["negative", "no arrowhead", "positive"], object)[signs + 1]
    return records.with_derived("sign", Values(words), [at])


def _head(arrow: Any, side: int) -> int:
    if (found := _ARROW.fullmatch(str(arrow or "-").strip())) is None:
        raise ValueError(f"the direction {quoted(arrow)} is no arrow such as ->, |- or <->")
    return _SIGN_OF_HEAD[found[side]]
