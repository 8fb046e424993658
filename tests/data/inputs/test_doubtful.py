"""Input that would be fitted in silence, and should not be."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    InputPolicy,
    LTNLDAWarning,
    Schedule,
    choose_k_c,
    fit_lda,
    fit_ltnlda,
)
from q2_ltnlda.core.problems import naming_memory
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.data.inputs.subjects import subject_numbers

from ...conftest import INPUTS

SHORT = {"schedule": Schedule(5, 5, 1, 1, 1), "random_seed": 1}
COUNTS = pd.DataFrame(np.random.default_rng(1).integers(50, 500, (8, 3)), [*"stuvwxyz"], [*"012"])
LINEAGES = pd.Series(
    ["d__Unclassified", "d__Bacteria;g__Dorea", "d__Bacteria;g__Blautia"], [*"012"]
)


def test_totals_beside_their_parts_are_refused():
    table = pd.read_table(INPUTS / "stratified-pathways.tsv", index_col=0).T
    with pytest.raises(InputError, match="counts the same reads twice: 'PWY-9001"):
        fit_lda(table, 2)


def test_unclassified_reads_are_left_out_unless_they_are_wanted():
    with pytest.warns(LTNLDAWarning, match="Unclassified reads were left out"):
        model = fit_ltnlda(COUNTS, "((1,2),0);", 2, taxonomy=LINEAGES, **SHORT)
    assert set(model.feature_ids) == {"1", "2"} and not model.composition["0"].any()
    by_lineage = COUNTS.rename(columns=LINEAGES)
    policies = InputPolicy(), InputPolicy(unclassified_features="keep")
    assert [len(prepare_study(by_lineage, None, it).feature_ids) for it in policies] == [2, 3]


def test_an_asv_with_no_name_is_kept():
    taxonomy = pd.Series(["Unassigned", *["d__Bacteria;g__Dorea"] * 2], [*"012"])
    assert len(prepare_study(COUNTS, None, InputPolicy(), taxonomy).feature_ids) == 3


def test_so_is_a_species_that_only_the_taxonomy_leaves_unnamed():
    named = {"0": "s__Dasheen_mosaic_virus"}
    table, taxonomy = COUNTS.rename(columns=named), LINEAGES.rename(named)
    assert len(prepare_study(table, None, InputPolicy(), taxonomy).feature_ids) == 3


def test_a_sample_of_one_read_is_fitted_and_named():
    table = pd.concat([COUNTS, pd.DataFrame([[1, 0, 0]], ["soil"], COUNTS.columns)])
    with pytest.warns(LTNLDAWarning, match=r"under 100 reads.*\(1 sample: 'soil'\)"):
        assert "soil" in fit_lda(table, 2, **SHORT).sample_ids


def test_a_few_samples_of_unknown_subjects_are_each_their_own():
    groups = pd.Series([*"aabbcc", "unknown", "unknown"], COUNTS.index)
    assert subject_numbers(COUNTS.index, groups).tolist() == [0, 0, 1, 1, 2, 2, 3, 4]
    with pytest.warns(LTNLDAWarning, match=r"as its own subject \(2 samples: 'y', 'z'\)"):
        fit_lda(COUNTS, 2, groups=groups, **SHORT)


def test_one_subject_is_told_to_leave_the_groups_out():
    with pytest.raises(InputError, match=r"^Leave the groups out"):
        choose_k_c(
            COUNTS, "((1,2),0);", criterion="perplexity", groups=pd.Series("a", COUNTS.index)
        )


@pytest.mark.parametrize("error", [MemoryError(), ImportError("failed to map segment")])
def test_running_out_of_memory_is_named(error):
    with pytest.raises(MemoryError, match="more memory"), naming_memory():
        raise error
