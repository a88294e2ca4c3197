"""The rows that maps add to the table of formats. They are tried before all others."""

from graphcert.formats.format import Format

FORMATS: tuple[Format, ...] = ()
