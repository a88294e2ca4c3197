"""The best dependency trees for a parser's batch of scores."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphcert.arborescence import _dense
from graphcert.core import _adjacency
from graphcert.core.arrays import Array, first, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.kernels import build_for
from graphcert.core.tensors import as_array
from graphcert.core.threads import in_parallel, spans
from graphcert.core.wording import some

# Fewer do not repay the start of a thread.
_SCORES_FOR_A_THREAD = 2**17


def decode_heads(
    scores: ArrayLike, lengths: ArrayLike | None = None, *, single_root: bool = True
) -> NDArray[np.int64]:
    """The head of each token in the highest-scoring dependency tree of each sentence.

    This is Chu-Liu-Edmonds, or maximum spanning tree (MST), decoding: the trees may be
    non-projective. Unlike the other solvers it computes in floating point (float64) and returns
    no certificate. `max_arborescence` is exact, and gives one.

    Parameters
    ----------
    scores : array or tensor
        `scores[sentence, dependent, head]`, or one sentence's matrix. Token 0 is the root. `-inf`
        forbids an arc. Row 0, the diagonal and the padding are ignored. Float32 and float64 are
        read in place, whatever the strides.
    lengths : array of int, optional
        How many tokens each sentence has, the root included. If omitted, none is padded.
    single_root : bool
        Exactly one token depends on the root.

    Returns
    -------
    numpy.ndarray
        `heads[sentence, token]`, or one sentence's row. The root and the padding have -1.

    Raises
    ------
    InputError
        If a sentence has no tree, or a score of NaN or `+inf`; the message names the first such
        sentence. Also if the shapes or the lengths do not fit.

    References
    ----------
    McDonald, Pereira, Ribarov and Hajič, "Non-projective dependency parsing using spanning tree
    algorithms". Tarjan, "Finding optimum branchings".

    Examples
    --------
    >>> scores = np.array([[0.0, 0, 0], [9, 0, 1], [8, 2, 0]])
    >>> decode_heads(scores), decode_heads(scores, single_root=False)
    (array([-1,  0,  1]), array([-1,  0,  0]))
    """
    array = _floats(scores)
    batch = array[None] if array.ndim == 2 else array
    tokens = _lengths(lengths, *batch.shape[:2])
    heads = np.full(batch.shape[:2], -1, np.int64)
    if heads.size:
        _decode(batch, tokens, single_root, heads)
    return heads[0] if array.ndim == 2 else heads


def _decode(batch: Array, tokens: Array, single_root: bool, heads: Array) -> None:
    kernel = build_for(_dense, np.dtype(np.float64))

    def decode_span(span: tuple[int, int]) -> None:
        part = slice(*span)
        outcome, failed = kernel.decode(
            batch[part], tokens[part], single_root, heads[part].ravel(), Deadline()
        )
        if outcome != kernel.DECODED:
            failed += part.start
            sentence = batch[failed, : tokens[failed], : tokens[failed]]
            cause = _bad_score(sentence) if outcome == kernel.BAD_SCORE else _no_tree(sentence)
            raise InputError(f"sentence {failed} {cause}")

    in_parallel(decode_span, _shares(tokens))


def _shares(tokens: Array) -> list[tuple[int, int]]:
    """Runs of sentences with about as many scores each, one for each thread."""
    scores_so_far = np.cumsum(tokens**2)
    ends = [end for _, end in spans(int(scores_so_far[-1]), _SCORES_FOR_A_THREAD)]
    return list(pairwise(sorted({0, *scores_so_far.searchsorted(ends, "right").tolist()})))


def _floats(scores: Any) -> Array:
    scores = as_array(scores)
    try:
        array = np.asarray(scores)
    except ValueError:
        raise InputError("scores must be one array; pad the sentences, and give lengths") from None
    if array.ndim not in (2, 3) or array.shape[-1] != array.shape[-2]:
        raise InputError(f"scores must have the shape (batch, n, n) or (n, n), not {array.shape}")
    if array.dtype.kind not in "fiu":
        raise InputError(f"scores must be float32 or float64, not {array.dtype}")
    if np.ma.isMaskedArray(scores):
        return np.where(np.ma.getmaskarray(scores), -np.inf, array.astype(np.float64))
    in_place = array.dtype in (np.float32, np.float64) and array.flags.aligned
    return array if in_place else array.astype(np.float64)


def _lengths(lengths: ArrayLike | None, sentences: int, width: int) -> NDArray[np.int64]:
    if lengths is None:
        return np.full(sentences, width, np.int64)
    given = np.atleast_1d(as_array(lengths))
    if given.shape != (sentences,) or (sentences and given.dtype.kind not in "iu"):
        raise InputError(f"lengths must be one integer for each of the {sentences} sentences")
    if (bad := first((given < 1) | (given > width))) is not None:
        raise InputError(
            f"sentence {bad} has the length {given[bad]}; with its root it must have 1 to {width}"
        )
    return given.astype(np.int64)


def _arcs_where(flags: Array) -> Array:
    flags[0] = False
    np.fill_diagonal(flags, False)
    return np.argwhere(flags).astype(np.int32)


def _bad_score(sentence: Array) -> str:
    dependent, head = _arcs_where(~(sentence < np.inf))[0]
    score = "NaN" if np.isnan(sentence[dependent, head]) else "+inf"
    return f"has the score {score} for token {dependent} under head {head}; mask an arc with -inf"


def _no_tree(sentence: Array) -> str:
    dependents, heads = _arcs_where(sentence > -np.inf).T.copy()
    cut_off = where(~_adjacency.reached_from(0, heads, dependents, len(sentence), Deadline()))
    if not len(cut_off):
        return "has no tree with a single token under the root; it has one with single_root=False"
    tokens = f"token{'s' if len(cut_off) > 1 else ''} {some(cut_off, len(cut_off))}"
    return f"has no tree: no allowed arcs lead from the root to {tokens}"
