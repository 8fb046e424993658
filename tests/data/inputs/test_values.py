import numpy as np
import pytest

from .support import GALAXY_SHOWS, cells, frame, notices, prepare, refusal


def test_whole_floats_are_counts():
    study = prepare(frame([[3.0, 5.0], [0.1 * 3 * 10, 1.0]]))
    assert study.counts.dtype == np.int64
    assert (cells(study), study.notices) == ([[3, 5], [3, 1]], ())


def test_billions_of_reads_are_exact():
    assert cells(prepare(frame([[3_000_000_001, 1]]))) == [[3_000_000_001, 1]]


@pytest.mark.parametrize("row", [[2.5, 7.25], [3_000_000_000.5, 1e-9]])
def test_fractional_counts_are_refused_with_the_flag(row):
    message = refusal(frame([row]))
    assert "--p-fractional-counts round" in message[:GALAXY_SHOWS]
    assert "2 fractional counts, in 2 features: 'a', 'b'" in message


def test_rounding_comes_before_empties_are_dropped():
    table = frame([[2.5, 7.75, 0.2], [0, 0.4, 0], [3.5, 1, 0]], "abc")
    study = prepare(table, fractional_counts="round")
    assert cells(study) == [[2, 8], [4, 1]]
    assert notices(study) == {
        "rounded-counts": ("a", "b", "c"),
        "empty-features": ("c",),
        "empty-samples": ("s2",),
    }


@pytest.mark.parametrize("policy", ["error", "round"])
@pytest.mark.parametrize(
    "rows, says",
    [
        ([[0.9, 0.8], [0.1, 0.2]], "every feature sums to 1"),
        ([[1, -2], [3, 4]], "1 negative count, in 1 feature: 'b'"),
        ([[np.nan, 2], [np.nan, 4]], "2 NaN (missing) counts, in 1 feature: 'a'"),
        ([[np.inf, -np.inf]], "2 infinite counts"),
        ([[1e30, 1]], "counted exactly"),
        ([[0, 0], [0, 0]], "it is empty"),
    ],
)
def test_values_that_are_not_counts_are_named(rows, says, policy):
    assert says in refusal(frame(rows), fractional_counts=policy)


@pytest.mark.parametrize("rows", [[[1, 0], [0, 1]], [[40, 60], [99, 1]]])
def test_whole_counts_are_never_taken_for_proportions(rows):
    assert cells(prepare(frame(rows))) == rows


@pytest.mark.parametrize("policy", ["error", "round"])
@pytest.mark.parametrize(
    "rows", [[[0.25, 0.75], [0.333, 0.666]], [[25.5, 74.5], [10, 90]], [[0.7, 0.1], [0.2, 0.6]]]
)
def test_proportions_are_never_rounded(rows, policy):
    study = prepare(frame(rows), fractional_counts=policy)
    found, given = np.array(cells(study)), np.array(rows)
    np.testing.assert_allclose(found[:, 0] / found[:, 1], given[:, 0] / given[:, 1])
    assert list(notices(study)) == ["proportions"]
