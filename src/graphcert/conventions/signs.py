"""The sign and the size of each row."""

from contextlib import suppress
from dataclasses import replace

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Column, Values
from graphcert.conventions.records import Records
from graphcert.core.arrays import first, where
from graphcert.core.errors import InputError
from graphcert.core.numbers import Numbers
from graphcert.core.signs import (
    ZERO_LENGTH,
    Signs,
    left_out_in_words,
    read_signs,
    signs_of_numbers,
)


def with_signs(records: Records, choices: Choices) -> Records:
    column, (_, weight) = records.column("sign"), records.numbered()
    if choices.keeps_rows:
        # No row is dropped and nothing refused here: the solvers come back to the column.
        with suppress(InputError):
            if column is not None:
                return replace(records, sign=_stated(column, choices).of_rows)
        return records
    if column is None and choices.negative is not None:
        column, weight = Values(weight), Numbers.repeat(1, records.count)
    is_length = column is None and choices.defaults.signs == "paths"
    if is_length and (row := first(weight.zeros())) is not None:
        raise records.places.error(ZERO_LENGTH, row)
    try:
        signs = signs_of_numbers(weight) if column is None else _stated(column, choices)
    except InputError as error:
        raise records.places.error(str(error)) from None
    records = replace(records, sign=signs.of_rows, weight=abs(weight) if column is None else weight)
    if words := left_out_in_words(signs):
        records.places.warn(words)
        return records.take(where(signs.of_rows))
    return records


def _stated(column: Column, choices: Choices) -> Signs:
    codes, values = column.distinct()
    if choices.missing is not None:
        is_missing = Values(values).holds(choices.missing).tolist()
        values = [None if gone else value for value, gone in zip(values, is_missing, strict=True)]
    signs = read_signs(["" if value is None else value for value in values], choices.negative)
    return Signs(signs.of_rows[codes], signs.unknown)
