"""A setting is refused by name before the run, or it gives finite numbers."""

import numpy as np
import pytest

from q2_ltnlda import InputError, Priors, Schedule, choose_k_c, fit_ltnlda, simulate
from q2_ltnlda.data.inputs.ranges import RANGES

STUDY = simulate(2, samples=8, reads=500, features=8, random_seed=1)
EDGES = [{name: edge} for name in vars(Priors()) for edge in RANGES[name]]


@pytest.mark.parametrize("effective_reads", ["all", 100])
@pytest.mark.parametrize("edge", EDGES, ids=str)
def test_the_edge_of_a_range_gives_finite_numbers(edge, effective_reads):
    settings = {"schedule": Schedule(40, 10, 12, 2, 3), "effective_reads": effective_reads}
    model = fit_ltnlda(STUDY.table, STUDY.tree, 2, priors=Priors(**edge), **settings, random_seed=1)
    parts = (model.abundance, model.composition, model.chains.score, model.chains.log_likelihood)
    fitted = [each for each in vars(model.tree_parameters).values() if each is not None]
    assert all(np.isfinite(np.asarray(part)).all() for part in (*parts, *fitted))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("variance_scale", {"priors": Priors(variance_scale=1e9)}),
        ("alpha", {"priors": Priors(alpha=1e-300)}),
        ("c_values", {"c_values": [10**20]}),
        ("k_values", {"k_values": [10**20]}),
        ("folds", {"folds": 10**20}),
        ("thin", {"schedule": Schedule(thin=10**20)}),
    ],
)
def test_a_setting_out_of_range_is_named(name, settings):
    with pytest.raises(InputError, match=name):
        choose_k_c(STUDY.table, STUDY.tree, **settings)
