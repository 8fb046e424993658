"""Tables and trees as users bring them, all the way through QIIME 2's own formats."""

import biom
import numpy as np
import pandas as pd
import pytest
from qiime2 import Artifact

from q2_ltnlda.core.problems import InputError
from q2_ltnlda.results.model import Model, subcommunity_ids

from .small_study import COUNTS, NEWICK, assert_shares, frame_of, table_of, tree_of

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")

BIOM_READS_ONLY_ASCII = biom.__version__ == "2.1.12"


def notice_ids(result):
    return {notice.code: notice.ids for notice in result.model.view(Model).notices}


@pytest.mark.parametrize(
    "ids",
    [
        pytest.param(["001", "1.10", "1.1", "1e5", "NA", "ACGT" * 75, "</script>"], id="ascii"),
        pytest.param(
            ["été", "样本", "NA"],
            id="unicode",
            marks=pytest.mark.skipif(BIOM_READS_ONLY_ASCII, reason="this biom reads only ASCII"),
        ),
    ],
)
def test_odd_ids_are_unchanged_in_every_output(fit, actions, tmp_path, ids):
    counts = pd.DataFrame(np.random.default_rng(1).integers(1, 50, (len(ids),) * 2), ids, ids)
    result = fit(table_of(counts), tree_of(f"({','.join(ids)});"))
    abundance, composition, model = (
        Artifact.load(artifact.save(str(tmp_path / f"{number}.qza")))
        for number, artifact in enumerate(result)
    )
    assert_shares(frame_of(abundance), ids, subcommunity_ids(2))
    assert_shares(frame_of(composition), subcommunity_ids(2), ids)
    assert_shares(frame_of(actions["sample_compositions"](model, 1).compositions), ids, ids)
    stored = model.view(Model)
    assert stored.sample_ids == stored.table_feature_ids == tuple(ids)
    assert sorted(stored.tree.leaves) == sorted(ids)


@pytest.mark.parametrize(
    ("newick", "features"),
    [
        ("((otu_1,otu_2),(otu_3,otu_4));", ["otu_4", "otu_1", "otu_3", "otu_2"]),
        ("((otu_1,otu_2),(otu_3,otu_4));", ["otu 4", "otu 1", "otu 3", "otu 2"]),
        ("(('otu 1','otu 2'),('otu 3','otu 4'));", ["otu_4", "otu_1", "otu_3", "otu_2"]),
        # These two would be one tip in the TreeNode view.
        ("((otu_1,'otu 1'),(c,d));", ["otu_1", "otu 1", "c", "d"]),
        ("((a,b)'p__X; c__Y (class)':1,[note](c,'it''s')0.95);\r\n", ["a", "b", "c", "it's"]),
        ("(((a,b,c)),d,(x,x));", ["a", "b", "c", "d"]),
    ],
)
def test_features_match_tips_and_keep_the_tables_spelling(fit, newick, features):
    result = fit(table_of(COUNTS.set_axis(features, axis=1)), tree_of(newick))
    assert_shares(frame_of(result.composition), subcommunity_ids(2), features)
    assert sorted(result.model.view(Model).feature_ids) == sorted(features)


def test_a_very_deep_tree_is_fitted_and_stored(fit):
    features = [f"f{number}" for number in range(20_000)]
    ladder = "(" * (len(features) - 1) + features[0] + "".join(f",{f})" for f in features[1:])
    counts = pd.DataFrame(1, ["s1", "s2"], features)
    result = fit(table_of(counts), tree_of(ladder + ";"), burn_in=1, draws=2, chains=1)
    assert_shares(result.model.view(Model).sample_compositions(1), counts.index, features)


def test_order_does_not_change_the_numbers(fit):
    usual = fit(table_of(), tree_of())
    reordered = fit(table_of(COUNTS.iloc[::-1, ::-1]), tree_of("((d,c),(b,a));"))
    for name in ("abundance", "composition"):
        assert (
            frame_of(getattr(usual, name)).to_dict() == frame_of(getattr(reordered, name)).to_dict()
        )


def test_an_all_zero_feature_is_zero_in_the_compositions(fit, actions):
    counts = COUNTS.assign(unseen=0)
    result = fit(table_of(counts), tree_of())
    for table in (result.composition, actions["sample_compositions"](result.model, 2)[0]):
        assert list(frame_of(table).columns) == list(counts.columns)
        assert (frame_of(table)["unseen"] == 0).all()
    assert notice_ids(result)["empty-features"] == ("unseen",)


def test_dropping_a_missing_feature_also_drops_the_sample_it_empties(fit):
    counts = COUNTS.assign(stray=3)
    counts.loc["only-stray"] = [0, 0, 0, 0, 9]
    counts.loc["four-reads"] = [1, 3, 0, 0, 0]
    result = fit(table_of(counts), tree_of(), missing_features="drop")
    assert_shares(frame_of(result.abundance), [*COUNTS.index, "four-reads"], subcommunity_ids(2))
    assert notice_ids(result)["empty-samples"] == ("only-stray",)
    assert notice_ids(result)["missing-features"] == ("stray",)


def test_counts_are_rounded_on_request_and_may_be_huge(fit):
    counts = COUNTS + 0.25
    counts.iloc[0, 0] = 3e9
    model = fit(table_of(counts), tree_of(), fractional_counts="round").model.view(Model)
    assert list(model.sample_reads) == [3_000_000_091, 51, 63]


@pytest.mark.parametrize(
    ("counts", "settings"),
    [(COUNTS.iloc[:1], {"k": 3}), (COUNTS[["a", "d"]], {"c": 1}), (COUNTS, {"k": 5, "c": 99})],
    ids=["one sample", "two features", "large k and c"],
)
def test_the_smallest_studies_are_fitted_and_stored(fit, counts, settings):
    model = fit(table_of(counts), tree_of(), **settings).model.view(Model)
    assert_shares(model.abundance, counts.index, subcommunity_ids(settings.get("k", 2)))


@pytest.mark.parametrize(
    ("counts", "newick", "words"),
    [
        (COUNTS, "((a,b),c);", "--p-missing-features drop"),
        (COUNTS + 0.5, NEWICK, "--p-fractional-counts round"),
        (COUNTS.T, NEWICK, "(?i)transpos"),
        (COUNTS, "((a,b)c,d);", "inner node"),
        (COUNTS, "(((a,a),b),(c,d));", "'a'"),
        (COUNTS / COUNTS.sum(), NEWICK, "every feature sums to 1"),
        (COUNTS - 1, NEWICK, "negative"),
        (COUNTS.replace(60, np.nan), NEWICK, "NaN"),
        (COUNTS[["a"]], NEWICK, "at least two features"),
    ],
)
def test_unusable_input_is_explained(fit, counts, newick, words):
    with pytest.raises(InputError, match=words):
        fit(table_of(counts), tree_of(newick))
