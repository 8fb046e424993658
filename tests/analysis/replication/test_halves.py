import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import InputPolicy
from q2_ltnlda.analysis.replication.agreement import agreement
from q2_ltnlda.analysis.replication.halves import Halves, split_subjects
from q2_ltnlda.core.seeds import Purpose
from q2_ltnlda.data.inputs.prepare import prepare_study

from ...people import people


@given(st.lists(st.integers(1, 5), min_size=4, max_size=30), st.integers(0, 9))
def test_a_subject_stays_within_one_half(visits, seed):
    subject = np.repeat(np.arange(len(visits)), visits)
    halves = split_subjects(subject, np.random.default_rng(seed))
    first, second = (set(subject[rows]) for rows in halves)
    assert not first & second and abs(len(first) - len(second)) <= 1
    assert len(first | second) == len(visits)


def test_agreement_is_corrected_for_chance():
    rng = np.random.default_rng(1)
    flat, other = rng.dirichlet([500] * 3, (2, 300))
    assert agreement(flat, other).distance < 0.03 and abs(agreement(flat, other).overall) < 0.1
    by_chance = np.abs(flat[:, None] - flat[::-1]).mean(axis=(0, 1))
    expected = 1 - np.abs(flat - flat[::-1]).mean(axis=0) / by_chance
    np.testing.assert_allclose(agreement(flat, flat[::-1]).by_subcommunity, expected, atol=1e-9)


def test_the_check_uses_none_of_the_splits_that_choose():
    study = prepare_study(*people()[:2], InputPolicy())

    def splits(purpose):
        halves = Halves(study, np.arange(48), 5, 200, 1, purpose)
        fitted = (next(halves.fit(number, 16, 16)) for number in range(halves.splits))
        return {tuple(half.rows) for split in fitted for half in split}

    assert splits(Purpose.SPLITS).isdisjoint(splits(Purpose.CHECKING))
