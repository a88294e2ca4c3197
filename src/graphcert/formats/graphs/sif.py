"""The simple interaction format: a source, a relation, and any number of targets on each line."""

import re

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.columns import role_of
from graphcert.core.wording import quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_COMMENT = re.compile(r"#(\s|$)")


def read(source: Source, options: ReadOptions) -> Records:
    edges: list[tuple[int, int, int]] = []
    relations: list[str] = []
    position: dict[str, int] = {}
    for at, (number, words) in enumerate(_rows(source)):
        if at == 0 and (_is_header(words) if options.header is None else options.header):
            continue
        if len(words) == 2:
            cause = "a line of SIF has one node alone, or a source, a relation and its targets"
            raise source.error(f"{cause}; this one has two words", number)
        tail = position.setdefault(words[0], len(position))
        for target in words[2:]:
            edges.append((number, tail, position.setdefault(target, len(position))))
            relations.append(words[1])
    lines, tails, heads = np.array(edges, np.int32).reshape(-1, 3).T.copy()
    return Records(
        "SIF",
        "fixed",
        Places(source.name, lines),
        len(lines),
        ["interaction"],
        [Values(relations)],
        ends=Ends(tuple(position), (tails, heads)),
        directed=True,
        lists_nodes=False,
    )


def _is_header(words: list[str]) -> bool:
    return [role_of(word) for word in words[:6:2]] == ["source", "target"]


def _rows(source: Source) -> list[tuple[int, list[str]]]:
    """Names may hold spaces where tabs part the words. In a file that mixes the two, both part."""
    rows = [
        (at, [word for word in map(str.strip, line.split("\t")) if word])
        for at, line in enumerate(map(str.strip, source.text.decode().split("\n")), 1)
        if line and not _COMMENT.match(line)
    ]
    tabbed = [words for _, words in rows if len(words) > 2]
    named = {word for words in tabbed for word in (words[0], *words[2:])}
    sources = {words[0] for words in tabbed}
    relations = {"1", "-1", *(words[1] for words in tabbed)}

    def is_spaced(words: list[str]) -> bool:
        if len(words) > 2 or words[0] in named:
            return False
        pieces = " ".join(words).split()
        return not tabbed or len(words) == 2 or (len(pieces) > 2 and pieces[1] in relations)

    is_mixed = any(is_spaced(words) for _, words in rows)
    has_warned = False
    for number, words in rows:
        if is_spaced(words):
            words[:] = " ".join(words).split()
            continue
        targets = []
        for target in words[2:]:
            pieces = target.split()
            is_one = len(pieces) == 1 or target in sources
            if not is_one and (is_mixed or named.issuperset(pieces)):
                targets += pieces
                continue
            if not is_one and not has_warned and named.intersection(pieces):
                has_warned = True
                doubt = f"{quoted(target)} is read as one name; if those are several targets"
                source.warn(f"{doubt}, put tabs between them", number)
            targets.append(target)
        words[2:] = targets
    return rows
