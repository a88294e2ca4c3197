import random

from graphcert import InputError
from graphcert.formats import cells
from graphcert.formats.tables.body import Body


def as_lists(parsed):
    columns, lines = parsed
    return [cells.trimmed(column).to_pylist() for column in columns], list(lines)


def test_the_fast_parsers_agree_with_the_slow_one_or_decline():
    draws = random.Random(0)
    taken = {"plain_cells": 0, "by_arrow": 0}
    for _ in range(1500):
        width, mark = draws.randint(2, 4), draws.choice(",;\t")
        pieces = ["", "a", "é", "12345678", "x" * 40, "\x8a"]
        pieces += draws.choice([[], [], [" ", f'"{mark}"', '"', "\n", mark]])
        rows = [mark.join(draws.choices(pieces, k=width)) for _ in range(draws.randint(1, 6))]
        text = "header\n" + "\n".join(rows) + draws.choice(["", "\n"])
        body = Body("file", text.encode(), 7, 2, mark, width)
        try:
            expected = as_lists(body.row_by_row())
        except InputError:
            expected = None
        for parser in taken:
            if (parsed := getattr(body, parser)()) is not None:
                assert as_lists(parsed) == expected
                taken[parser] += 1
    assert 900 < taken["plain_cells"] < taken["by_arrow"] < 1500


def test_names_are_numbered_as_a_dictionary_would():
    draws = random.Random(0)
    names = ["0", "00", "9999999", "10000000", "1:", "/1", "ú", "é" * 6]
    names += ["".join(draws.choices("01a", k=draws.randint(1, 30))) for _ in range(20_000)]
    left, right = draws.choices(names, k=30_000), [*names, *draws.choices(names, k=9992)]
    split_unevenly = cells.joined([cells.from_strings(right[:7]), cells.from_strings(right[7:])])
    tails, heads, found = cells.numbered(cells.from_strings(left), split_unevenly)
    assert found == list(dict.fromkeys(n for pair in zip(left, right, strict=True) for n in pair))
    assert ([found[at] for at in tails], [found[at] for at in heads]) == (left, right)
