"""simulate gives a study that the plugin and other tools can use."""

import re
from dataclasses import asdict
from pathlib import Path

import pytest
from q2_types.tree import NewickFormat
from skbio import TreeNode

from q2_ltnlda import framework, sampler
from q2_ltnlda.core.settings import Priors
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.results.model import subcommunity_ids

from .made_up_models import assert_same
from .small_study import assert_shares, frame_of, recorded_parameters, tree_of

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


def newick_of(artifact):
    return Path(str(artifact.view(NewickFormat))).read_text(encoding="utf-8")


def test_results_are_the_samplers_for_the_same_settings(actions):
    priors = Priors(0.5, 500.0, 7.0, 3.0, 2.0)
    common = {"k": 3, "c": 4, "samples": 6, "reads": 500, "features": 9, "random_seed": 11}
    expected = sampler.simulate(priors=priors, **common)
    result = actions["simulate"](**asdict(priors), **common)
    for name in ("table", "abundance", "composition"):
        stored, wanted = frame_of(getattr(result, name)), getattr(expected, name)
        assert stored.to_dict("split") == wanted.to_dict("split")
    assert_same(read_tree(newick_of(result.tree)), expected.tree)


def test_a_given_trees_tips_become_features_that_can_be_fitted(actions, fit):
    tips = {"otu_1", "otu 2", "001", "it's"}
    study = actions["simulate"](k=2, phylogeny=tree_of("((otu_1,'otu 2'),001,'it''s');"), samples=5)
    table = frame_of(study.table)
    assert set(table.columns) == tips
    assert {tip.name for tip in study.tree.view(TreeNode).tips()} == tips
    fitted = fit(study.table, study.tree)
    assert_shares(frame_of(fitted.abundance), table.index, subcommunity_ids(2))


def test_a_drawn_seed_is_kept_and_repeats_the_study(actions, capsys):
    size = {"k": 2, "samples": 3, "features": 6}
    first = actions["simulate"](**size)
    seed = re.search(r"\[random_seed=(\d+)\];", newick_of(first.tree))[1]
    assert f"seed {seed}" in capsys.readouterr().out
    if framework.SEED_ENTERS_PROVENANCE:
        assert recorded_parameters(first.table)["random_seed"] == seed
    again = actions["simulate"](**size, random_seed=int(seed))
    assert frame_of(again.table).equals(frame_of(first.table))
