"""What the page may ask of a command, and the words that it then runs."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from graphcert.core.errors import InputError
from graphcert.core.wording import quoted

_NUMBERS = re.compile(r"[-+\d. ]+(,[-+\d. ]+)+", re.ASCII)


class Field(NamedTuple):
    """One option of a command."""

    flags: tuple[str, ...]  # The second is that of its opposite.
    kind: str  # switch, either, choice, text, file, numbers or file, or report: a file to write.
    part: str  # question, input (what the file holds) or format (how it is written).
    metavar: str
    help: str
    default: str
    required: bool
    repeats: bool


class Command(NamedTuple):
    name: str
    help: str
    fields: dict[str, Field]

    def as_json(self) -> dict[str, Any]:
        fields = {name: field._asdict() for name, field in self.fields.items()}
        return {"help": self.help, "fields": fields}

    def words(self, values: Any, files: Mapping[str, str]) -> dict[str, list[str]]:
        """The words of each option that is given. A file's name comes only from `files`."""
        if not isinstance(values, dict):
            raise InputError("the options must be an object")
        words = {}
        for name, value in values.items():
            if name not in self.fields:
                raise InputError(f"{self.name} has no option {quoted(name)}")
            words[name] = _spelled(self.fields[name], value, files.get(name))
        return words


def _spelled(field: Field, value: Any, file: str | None) -> list[str]:
    flag = field.flags[0]
    if value is True and field.kind in ("switch", "either"):
        return [flag]
    if value is False and field.kind == "either":
        return [field.flags[1]]
    if value is True and file is not None:
        return [flag, file]
    texts = value if field.repeats and isinstance(value, list) else [value]
    takes_text = field.kind in ("text", "choice") or (
        field.kind == "numbers or file" and _NUMBERS.fullmatch(str(value))
    )
    if not takes_text or not all(isinstance(text, str) for text in texts):
        hint = "; give numbers with commas, or upload a file" * (field.kind == "numbers or file")
        raise InputError(f"{flag} cannot be {quoted(value)}{hint}")
    pairs = ([f"{flag}={text}"] if text.startswith("-") else [flag, text] for text in texts)
    return [word for pair in pairs for word in pair]
