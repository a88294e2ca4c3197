"""The rows that mines add to the table of formats."""

from graphcert.formats.format import Format

FORMATS = (Format("prec", "mines.precedences", ("prec",), since=1),)
