"""The simple interaction format: a source, a relation, and any number of targets on each line."""

from graphcert.core.columns import role_of
from graphcert.core.errors import error_at, place, warn
from graphcert.core.graph import Graph
from graphcert.core.wording import quoted
from graphcert.formats.lines import EdgeRows, numbered_lines
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


def read(source: Source, options: ReadOptions) -> Graph:
    edges, relations = EdgeRows(source, options), []
    position: dict[str, int] = {}
    for at, (number, words) in enumerate(_rows(source)):
        is_header = [role_of(word) for word in words[::2]] == ["source", "target"]
        if at == 0 and (is_header if options.header is None else options.header):
            continue
        if len(words) == 2:
            cause = "a line of SIF has one node alone, or a source, a relation and its targets"
            raise error_at(source.name, number, f"{cause}; this one has two words")
        tail = position.setdefault(words[0], len(position))
        for target in words[2:]:
            edges.add(number, tail, position.setdefault(target, len(position)), True)
            relations.append(words[1])
    name, words_for = ("sign", "signs") if options.defaults.signs else ("interaction", "relations")
    layout = f"SIF, {words_for} in the middle, each edge of weight 1"
    return edges.graph(tuple(position), layout, edge_data={name: tuple(relations)})


def _rows(source: Source) -> list[tuple[int, list[str]]]:
    """Names may hold spaces where tabs part the words. In a file that mixes the two, both part."""
    lines = list(numbered_lines(source, r"#(\s|$)"))
    rows = [(at, [word.strip() for word in line.split("\t") if word.strip()]) for at, line in lines]
    tabbed = [words for _, words in rows if len(words) > 2]
    named = {word for words in tabbed for word in (words[0], *words[2:])}
    sources, relations = ({words[at] for words in tabbed} for at in (0, 1))

    def is_spaced(words: list[str]) -> bool:
        pieces = " ".join(words).split()
        is_edge = len(words) == 2 or (len(pieces) > 2 and pieces[1] in relations | {"1", "-1"})
        return len(words) < 3 and words[0] not in named and (is_edge or not tabbed)

    is_mixed = any(is_spaced(words) for _, words in rows)
    warned = False
    for number, words in rows:
        if is_spaced(words):
            words[:] = " ".join(words).split()
        for at in reversed(range(2, len(words))):
            pieces = words[at].split()
            if len(pieces) == 1 or words[at] in sources:
                continue
            if is_mixed or set(pieces) <= named:
                words[at : at + 1] = pieces
            elif not warned and set(pieces) & named:
                warned = True
                warn(
                    f"{place(source.name, number)}: {quoted(words[at])} is read as one name; "
                    "if those are several targets, put tabs between them"
                )
    return rows
