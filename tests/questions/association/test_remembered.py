"""A model remembers its lineages, subjects and batches, and a test that omits them is warned of."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import coarsen, fit_ltnlda
from q2_ltnlda.questions.association.effects import estimate_effects

from ...genera import genera_study

TABLE, TREE, TAXONOMY, _ = genera_study(48)
PLACE = np.arange(48)
METADATA = pd.DataFrame(
    {
        "unit": [f"u{it}" for it in PLACE // 2],
        "pair": [f"p{it}" for it in PLACE // 4],
        "box": np.where(PLACE < 24, "x", "y"),
        "arm": np.where(PLACE // 4 % 2, "a", "b"),
        "room": np.where(PLACE < 24, "left", "right"),
    },
    TABLE.index,
)


@pytest.fixture(scope="module")
def model():
    told = {"groups": METADATA["unit"], "batches": METADATA["box"], "taxonomy": TAXONOMY}
    return fit_ltnlda(TABLE, TREE, 3, "auto", effective_reads=400, random_seed=1, **told)


def omitted(model, covariate="arm", subject=None, adjust_for=None, metadata=METADATA):
    found = estimate_effects(
        model.abundance, metadata, covariate, subject, None, adjust_for, None, model
    )
    return {it.ids[0]: it.message for it in found.notices if it.code.startswith("omitted")}


def test_a_coarser_level_remembers_too(model):
    level = coarsen(model, 2)
    assert level.taxonomy.equals(TAXONOMY) and level.subject_column == "unit"
    assert set(omitted(level)) == {"unit", "box"}


def test_only_what_is_left_out_is_warned_of(model):
    assert set(omitted(model, subject="unit")) == {"box"}
    assert not omitted(model, subject="unit", adjust_for="box")
    assert not omitted(model, subject="pair", adjust_for="room")
    assert set(omitted(model, metadata=METADATA[["arm"]])) == {"unit", "box"}


def test_batches_that_cannot_be_adjusted_for_get_another_remedy(model):
    assert omitted(model, "room", "unit")["box"].startswith("Report that an effect of 'room'")


def test_the_warning_changes_no_number(model):
    asked = model.abundance, METADATA, "arm", None, None
    assert estimate_effects(*asked, model=model).table.equals(estimate_effects(*asked).table)
