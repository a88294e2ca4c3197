"""What a user has said about the meaning of some data."""

from dataclasses import dataclass
from typing import Any

from graphcert.conventions.defaults import EDITION, ReadDefaults

NO_COLUMN = "-"  # As in --columns weight=-.


@dataclass
class Choices:
    """The read options that are about meaning, which apply to files and objects alike."""

    columns: Any = None  # A dictionary from role to name, or None.
    directed: bool | None = None
    unweighted: bool | None = None
    zeros: str | None = None
    negative: Any = None  # Text, or None.
    layer: Any = None  # Text, or None.
    merge_pairs: bool | None = None
    ignore_case: bool | None = None
    missing: Any = None  # Text, or None.
    edition: int | None = None  # Set only to check a result of an earlier format.

    @property
    def defaults(self) -> ReadDefaults:
        raise NotImplementedError

    @property
    def may_be_signed(self) -> bool:
        """Whether signs are of use, or the problem is not known yet."""
        return self.defaults.signs is not None

    @property
    def keeps_rows(self) -> bool:
        """Whether a row without a sign stays in the graph, for the solver to leave out."""
        return self.defaults.signs is None

    @property
    def assumes_two_way(self) -> bool:
        """How a table is read that does not tell its direction."""
        return self.defaults.two_way

    @property
    def is_current(self) -> bool:
        return self.edition in (None, EDITION)

    @property
    def dense_zeros(self) -> str | None:
        """A zero has no sign, so `balance` and `frustration` treat it as no edge."""
        return self.zeros or ("absent" if self.defaults.signs == "balance" else None)
