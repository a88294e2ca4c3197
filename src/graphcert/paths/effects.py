"""The effect of one node on another, from the signs of the paths between them."""

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.wording import counted
from graphcert.paths.lengths import Lengths

# An effect's code is its position: 1 for a positive path plus 2 for a negative one, unless unknown.
EFFECTS = ("none", "activator", "inhibitor", "ambivalent", "unknown")
NONE, ACTIVATOR, INHIBITOR, AMBIVALENT, UNKNOWN = range(len(EFFECTS))


def effect_codes(positive: Lengths, negative: Lengths) -> Array:
    codes: Array = positive[0].finite().view(np.uint8) + 2 * negative[0].finite().view(np.uint8)
    for length, bound in (positive, negative):
        if bound is not None:
            codes[bound.finite() & ~length.finite()] = UNKNOWN
    return codes


def influence_in_words(counts: Array, is_stopped: bool) -> list[str]:
    """From the number of pairs with each of the `EFFECTS`."""
    codes = [ACTIVATOR, INHIBITOR, AMBIVALENT, NONE, *([UNKNOWN] if counts[UNKNOWN] else [])]
    listed = ", ".join(f"{counts[code]:,} {EFFECTS[code]}" for code in codes)
    words = f"Effects in {counted(int(counts.sum()), 'ordered pair')}: {listed}."
    return [words, "Stopped before every length was settled."] if is_stopped else [words]
