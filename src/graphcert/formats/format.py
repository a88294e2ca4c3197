"""What a row of the table of formats holds."""

from typing import NamedTuple

from graphcert.conventions.defaults import EDITION


class Format(NamedTuple):
    """A format that we read has a `module`. One that we only know has `advice` instead.

    The module, named from `graphcert.formats`, is loaded when a file needs it. It has
    `read(source, options) -> Records` and, if it `confirms`, `recognises(source, options) -> bool`.
    """

    name: str  # For --format, or for the refusal.
    module: str | None = None
    suffixes: tuple[str, ...] = ()
    start: bytes | None = None  # A pattern for how the file starts.
    confirms: bool = False  # The start is only a hint, which `recognises` must bear out.
    is_binary: bool = False  # Then the source's `text` is the file's bytes as they are.
    aliases: tuple[str, ...] = ()  # Other names for --format.
    has_node_data: bool = False
    since: int = EDITION  # The first edition of the rules that knew it.
    advice: str | None = None  # How to get the graph into a format that we read.
