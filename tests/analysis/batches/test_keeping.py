"""What a correction cannot keep, and what later tests are told of it."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, LTNLDAWarning, correct_batches, fit_lda
from q2_ltnlda.questions.association.effects import estimate_effects

from ...conftest import INPUTS

TABLE = pd.read_table(INPUTS / "keep-table.tsv", index_col=0).T
METADATA = pd.read_table(INPUTS / "keep-metadata.tsv", index_col=0)
IS_FIRST = METADATA["run"] == "r1"


def test_a_measurement_must_be_put_into_ranges():
    with pytest.raises(InputError, match="Put the numbers of 'ph' into a few ranges"):
        correct_batches(TABLE, METADATA["run"], METADATA["ph"])


def test_a_category_that_goes_with_the_batches_is_to_be_tested_uncorrected():
    keep = (IS_FIRST ^ (np.arange(40) < 6)).map({True: "case", False: "control"}).rename("status")
    with pytest.warns(LTNLDAWarning, match="To test 'status', use the uncorrected table"):
        correct_batches(TABLE, METADATA["run"], keep)


def test_a_later_test_names_the_correction_only_for_a_column_that_goes_with_the_batches():
    model = fit_lda(correct_batches(TABLE, METADATA["run"]), 2, effective_reads=400, random_seed=1)
    metadata = METADATA.assign(status=IS_FIRST.astype(str), sex=[*"ffmm"] * 10)

    def codes(covariate):
        found = estimate_effects(model.abundance, metadata, covariate, None, None, model=model)
        return {notice.code for notice in found.notices}

    assert "corrected-table" in codes("status") - codes("sex")
