"""The rows that mines add to the table of formats."""

from graphcert.formats.format import Format

FORMATS = (Format("prec", "mines.prec", ("prec",), since=1),)
