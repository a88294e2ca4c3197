import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

from graphcert import Graph, InputError, decode_heads, max_arborescence
from graphcert.core import threads
from tests.arborescence import oracle


def best_score(scores, single_root):
    arcs = [(h, d, Fraction(float(s))) for (d, h), s in np.ndenumerate(scores) if s > -np.inf]
    totals = [
        sum(arcs[at][2] for at in tree)
        for tree in oracle.trees(range(len(scores)), arcs, 0)
        if not single_root or sum(arcs[at][0] == 0 for at in tree) <= 1
    ]
    return max(totals, default=None)


def score_of(scores, heads, single_root):
    arcs = [(head, dependent) for dependent, head in enumerate(heads) if dependent]
    assert heads[0] == -1
    assert len(oracle.reach(arcs, 0)) == len(heads)
    assert not single_root or list(heads).count(0) <= 1
    return sum(Fraction(float(scores[dependent, head])) for head, dependent in arcs)


@pytest.mark.parametrize("single_root", [True, False])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_matches_brute_force(single_root, kind):
    generator = np.random.default_rng(0)
    impossible = 0
    for _ in range(300):
        size = generator.integers(1, 7)
        scores = generator.integers(-4, 5, (size, size)).astype(kind) / 4
        scores[:, 0] += generator.integers(3)
        scores[generator.random((size, size)) < generator.choice([0.1, 0.5])] = -np.inf
        expected = best_score(scores, single_root)
        if expected is None:
            impossible += 1
            with pytest.raises(InputError, match="sentence 0 has no tree"):
                decode_heads(scores, single_root=single_root)
        else:
            heads = decode_heads(scores, single_root=single_root)
            assert score_of(scores, heads, single_root) == expected
    assert impossible > 10


@pytest.mark.parametrize("single_root", [True, False])
def test_a_ragged_batch_matches_the_exact_solver(single_root):
    generator = np.random.default_rng(1)
    scores, lengths = generator.normal(size=(40, 50, 50)), generator.integers(1, 51, 40)
    for sentence, length in zip(scores, lengths, strict=True):
        sentence[length:] = sentence[:, length:] = sentence[0] = np.nan
        np.fill_diagonal(sentence, np.inf)
    batch = decode_heads(scores, lengths, single_root=single_root)
    for sentence, length, heads in zip(scores, lengths, batch, strict=True):
        matrix = np.nan_to_num(sentence[:length, :length].T, nan=-np.inf)
        matrix[0] -= 64 * single_root
        exact = max_arborescence(Graph.from_matrix(matrix), 0)
        assert heads.tolist() == [*exact.parents, *[-1] * (50 - length)]


def test_any_strides_are_read_in_place():
    scores = np.random.default_rng(2).normal(size=(3, 600, 600)).astype(np.float32)
    view = scores.transpose(0, 2, 1)[::-1]
    view.flags.writeable = False
    expected = decode_heads(view.astype(np.float64))
    tracemalloc.start()
    heads = decode_heads(view)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (heads == expected).all()
    assert peak < scores[0].nbytes / 4


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_huge_finite_mask_does_not_swamp_the_real_scores(kind):
    generator = np.random.default_rng(3)
    for _ in range(200):
        scores = generator.normal(size=(6, 6)).astype(kind)
        masked = generator.random((6, 6)) < 0.6
        masked[range(1, 6), range(5)] = False
        expected = decode_heads(np.where(masked, -np.inf, scores))
        assert (decode_heads(np.where(masked, np.finfo(kind).min, scores)) == expected).all()


def test_a_long_sentence_needs_no_recursion():
    tokens = np.arange(2000)
    scores = -np.abs(np.subtract.outer(tokens, tokens)).astype(np.float64)
    assert decode_heads(scores).tolist() == (tokens - 1).tolist()


@pytest.mark.parametrize("count", [1, 2, 5])
def test_threads_change_neither_the_heads_nor_the_sentence_that_is_named(count, monkeypatch):
    generator = np.random.default_rng(4)
    scores, lengths = generator.integers(0, 9, (900, 50, 50)) / 2, generator.integers(3, 51, 900)
    alone = [decode_heads(*sentence) for sentence in zip(scores, lengths, strict=True)]
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    assert np.array_equal(decode_heads(scores, lengths), alone)
    scores[[600, 899], 1, 2] = np.nan
    with pytest.raises(InputError, match="sentence 600 has the score NaN"):
        decode_heads(scores, lengths)


def test_an_empty_batch_has_no_heads():
    assert decode_heads(np.zeros((0, 4, 4)), []).shape == (0, 4)


@pytest.mark.parametrize(
    ("cell", "score", "cause"),
    [
        ((2, 1, 2), np.nan, "sentence 2 has the score NaN for token 1 under head 2"),
        ((1, 2, 0), np.inf, r"sentence 1 has the score \+inf"),
        ((2, 2), -np.inf, "sentence 2 has no tree: .* to token 2"),
        ((1, slice(None), slice(1, 3)), -np.inf, "sentence 1 .* single_root=False"),
    ],
)
def test_an_impossible_sentence_is_named(cell, score, cause):
    scores = np.zeros((3, 3, 3))
    scores[cell] = score
    with pytest.raises(InputError, match=cause):
        decode_heads(scores)


@pytest.mark.parametrize(
    ("shape", "lengths"),
    [((3,), None), ((2, 3), None), ((2, 3, 3), [3]), ((2, 3, 3), [3, 4]), ((2, 3, 3), [0, 1.5])],
)
def test_bad_shapes_and_lengths_are_refused(shape, lengths):
    with pytest.raises(InputError, match=r"shape|length"):
        decode_heads(np.zeros(shape), lengths)
