"""The rows that precedence tables add to the table of conventions."""

from graphcert.conventions.convention import Convention

CONVENTIONS: tuple[Convention, ...] = ()
