"""Every way to damage one field of a saved result, for every family's checker tests."""

import copy
import io
import json
import math
from dataclasses import replace

import numpy as np

from graphcert import CertificateError, InputError, load_result, verify
from graphcert.formats.result_file import result_json

JUNK = (
    None,
    True,
    False,
    -1,
    0,
    2**31,
    2**70,
    0.5,
    "",
    "junk",
    "1e999999999",
    [],
    [[]],
    [0, [1]],
    {},
)
# These tell how the graph was read, and prove nothing.
UNJUDGED = ("format", "input")


def document_of(result):
    return json.loads(result_json(result))


def loaded(document):
    return load_result(io.StringIO(json.dumps(document)))


def _changes(value):
    yield from (
        junk for junk in JUNK if junk != value or (type(value) is bool and junk is not value)
    )
    if type(value) in (int, float):
        yield from (value + max(1, abs(value) // 2**40), value - max(1, abs(value) // 2**40))
    elif isinstance(value, str) and value.lstrip("-").isdigit():
        yield from (str(int(value) + 1), str(int(value) - 1))
    elif isinstance(value, list) and value:
        yield from (value[:-1], value + value[-1:])
    elif isinstance(value, dict):
        yield {**value, "extra": 1}
        yield from ({k: v for k, v in value.items() if k != gone} for gone in value)


def _places(value, path=()):
    members = enumerate(value) if isinstance(value, list) else ()
    for key, member in value.items() if isinstance(value, dict) else members:
        if path or key not in UNJUDGED:
            yield (*path, key), member
            yield from _places(member, (*path, key))


def with_junk(good, junks):
    """Copies of a result object in which one field, of it or of a part of it, holds junk."""
    arrays = (np.array([2**40]), np.array([0.5]), np.array([None]), np.zeros((2, 2, 2), int))
    for junk in (*junks, *arrays, math.nan, object(), 10**5000, range(10**30)):
        yield from (replace(good, **{name: junk}) for name in vars(good) if name[0] != "_")
        for holder in ("question", "certificate"):
            part = getattr(good, holder)
            for name in vars(part):
                yield replace(good, **{holder: replace(part, **{name: junk})})


def junk_rejections(graph, good):
    """How many of those are rejected. The others must prove the same value."""
    rejected = 0
    for result in with_junk(good, JUNK):
        try:
            assert verify(graph, result).exact == good.exact
        except CertificateError:
            rejected += 1
    return rejected


def damages(document):
    """Each field's path, with each change to it."""
    return [(path, change) for path, value in _places(document) for change in _changes(value)]


def with_damage(document, path, change):
    holder = changed = copy.deepcopy(document)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = change
    return changed


def damaged(document):
    """Each field's path, with a copy of the document in which just that field differs."""
    return ((path, with_damage(document, path, change)) for path, change in damages(document))


def survivors(graph, good):
    """The damaged files that still verify: each one's field, result and proof."""
    survived, rejected = [], set()
    for path, document in damaged(document_of(good)):
        try:
            result = loaded(document)
            survived.append((path, result, verify(graph, result)))
        except (CertificateError, InputError):
            rejected.add(path[0])
    assert len(rejected) == 10
    return survived
