"""The rows that precedence tables add to the table of conventions."""

from graphcert.conventions.choices import Choices
from graphcert.conventions.convention import Convention
from graphcert.conventions.records import Records


def _dependencies(records: Records, choices: Choices) -> Records | None:
    if not choices.defaults.precedences:
        return None
    from graphcert.conventions.mines.projects import dependencies

    return dependencies(records)


CONVENTIONS = (Convention("", _dependencies),)
