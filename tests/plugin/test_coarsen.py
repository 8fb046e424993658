"""A coarser level is a model like any other."""

import pandas as pd
import pytest
from qiime2 import Metadata

from q2_ltnlda import InputError, Model, coarsen

from ..releases.recording import COUNTS, NEWICK
from ..releases.test_artifacts import SHORT, inputs_taking
from .small_study import table_of, tree_of


@pytest.fixture(scope="module", params=["fit_ltnlda", "fit_lda"])
def model(actions, request):
    study = [table_of(COUNTS), tree_of(NEWICK)][: 1 + (request.param == "fit_ltnlda")]
    return actions[request.param](*study, k=3, check_replication=True, starts=2, **SHORT).model


def test_every_action_takes_a_coarser_level(actions, model):
    abundance, composition, coarse = actions["coarsen"](model, 2)
    expected = coarsen(model.view(Model), 2)
    pd.testing.assert_frame_equal(abundance.view(pd.DataFrame), expected.abundance)
    pd.testing.assert_frame_equal(composition.view(pd.DataFrame), expected.composition)
    pd.testing.assert_frame_equal(coarse.view(Model).standing, expected.standing)
    table = {"table": table_of(COUNTS)}
    days = Metadata(
        pd.DataFrame({"day": range(6), "who": list("aaabbb")}, COUNTS.index.rename("id"))
    )
    others = {
        **dict.fromkeys(("perplexity", "predict"), table | SHORT),
        **dict.fromkeys(("assign_reads", "sample_fit", "minor_abundance"), table),
        "sample_compositions": {"subcommunity": 1},
        "associate": {"abundance": abundance, "metadata": days, "covariates": ["day"]},
        "associate_members": {**table, "metadata": days, "covariates": ["day"]},
        "associate_measurements": {"abundance": abundance, "measurements": days},
        "track": {**table, "metadata": days, "subject": "who", "time": "day"},
        "coarsen": {"k": 1},
    }
    for action, name, is_list in inputs_taking(coarse):
        given = {name: [coarse, model] if is_list else coarse}
        for result in action(**others.get(action.id, {}), **given):
            result.validate()


@pytest.mark.parametrize("k", [0, 4])
def test_a_level_out_of_range_gets_the_range(actions, model, k):
    with pytest.raises(InputError, match="from 1 to 3"):
        actions["coarsen"](model, k)
