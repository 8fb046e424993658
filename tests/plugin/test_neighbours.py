"""Our results in other plugins, and in pandas."""

import biom
import numpy as np
import pandas as pd
import pytest
from qiime2 import Metadata
from qiime2.sdk import PluginManager
from skbio import TreeNode
from skbio.diversity.alpha import faith_pd

from q2_ltnlda.registration import example_data

from .small_study import frame_of

SUBCOMMUNITIES = ["subcommunity-1", "subcommunity-2"]


def neighbour(plugin, action):
    found = PluginManager().plugins.get(plugin)
    if found is None or action not in found.actions:
        pytest.skip(f"{plugin} {action} is not installed")
    return found.actions[action]


@pytest.fixture(scope="module")
def fitted(fit):
    return fit(example_data.table(), example_data.phylogeny())


@pytest.fixture
def taking_abundance(fitted):
    """Find an action of feature-table, if this version of it takes relative frequencies."""

    def find(name):
        action = neighbour("feature-table", name)
        accepted = next(iter(action.signature.inputs.values())).qiime_type
        if not fitted.abundance.type <= (accepted.fields[0] if name == "merge" else accepted):
            pytest.skip(f"this version of {name} does not take relative frequencies")
        return action

    return find


def page_of(visualization, folder):
    visualization.export_data(str(folder))
    return "".join(path.read_text(encoding="utf-8") for path in folder.glob("*.html"))


def test_presence_absence(fitted, taking_abundance):
    (present,) = taking_abundance("presence_absence")(fitted.abundance)
    assert frame_of(present).equals((frame_of(fitted.abundance) > 0).astype(float))


def test_filter_samples(fitted, taking_abundance):
    (kept,) = taking_abundance("filter_samples")(
        fitted.abundance, metadata=example_data.metadata(), where="subject='mouse1'"
    )
    assert frame_of(kept).equals(frame_of(fitted.abundance).loc[["day1", "day4"]])


def test_filter_features_conditionally(fitted, taking_abundance):
    (kept,) = taking_abundance("filter_features_conditionally")(fitted.abundance, 0.01, 0.1)
    assert list(frame_of(kept)) == SUBCOMMUNITIES


def test_merge_with_predicted_samples(fitted, actions, taking_abundance):
    (new,) = actions["predict"](example_data.new_table(), fitted.model, random_seed=1)
    (merged,) = taking_abundance("merge")([fitted.abundance, new])
    expected = pd.concat([frame_of(fitted.abundance), frame_of(new)])
    assert frame_of(merged).loc[expected.index].equals(expected)


def test_rename_ids(fitted, taking_abundance):
    names = pd.DataFrame({"name": ["gut", "skin"]}, pd.Index(SUBCOMMUNITIES, name="id"))
    column = Metadata(names).get_column("name")
    (renamed,) = taking_abundance("rename_ids")(fitted.abundance, column, axis="feature")
    assert list(frame_of(renamed)) == ["gut", "skin"]


def test_summarize(fitted, taking_abundance, tmp_path):
    (summary,) = taking_abundance("summarize")(fitted.abundance)
    assert SUBCOMMUNITIES[1] in page_of(summary, tmp_path)


@pytest.fixture(scope="module")
def as_metadata(fitted, actions):
    """Each result, with a column that its table must show."""
    (scores,) = actions["perplexity"](example_data.new_table(), fitted.model, random_seed=1)
    return {
        "subcommunity-2": fitted.abundance,
        "reads-scored": scores,
        "recommended": example_data.tuning(),
    }


@pytest.mark.parametrize("column", ["subcommunity-2", "reads-scored", "recommended"])
def test_tabulate(as_metadata, column, tmp_path):
    metadata = as_metadata[column].view(Metadata)
    assert column in metadata.columns
    (table,) = neighbour("metadata", "tabulate")(metadata)
    assert column in page_of(table, tmp_path)


def test_exported_tables_are_read_without_qiime(fitted, tmp_path):
    fitted.abundance.export_data(str(tmp_path))
    table = biom.load_table(str(tmp_path / "feature-table.biom"))
    (tmp_path / "abundance.tsv").write_text(table.to_tsv())
    read = pd.read_table(tmp_path / "abundance.tsv", skiprows=1, index_col=0).T
    assert list(read) == SUBCOMMUNITIES
    np.testing.assert_allclose(read, frame_of(fitted.abundance))


def test_assigned_reads_go_into_taxa_barplot(actions, fitted, tmp_path):
    table = example_data.table()
    counts, labels = actions["assign_reads"](table, fitted.model, example_data.taxonomy())
    neighbour("taxa", "barplot")(counts, labels, example_data.metadata())[0].export_data(tmp_path)
    shown = pd.read_csv(tmp_path / "level-1.csv", index_col=0)[list(labels.view(pd.Series))]
    assert shown.sum(axis=1).tolist() == frame_of(table).sum(axis=1).tolist()


def test_a_collapsed_table_of_proportions_is_fitted_on_its_own_tree(actions, fit):
    (genera,) = neighbour("taxa", "collapse")(example_data.table(), example_data.taxonomy(), 2)
    (shares,) = neighbour("feature-table", "relative_frequency")(genera)
    (tree,) = actions["tree_from_taxonomy"](table=shares)
    tips = [tip.name for tip in tree.view(TreeNode).tips()]
    assert faith_pd([1] * 6, tips, tree.view(TreeNode)) == 6 + 6 + 1
    (abundance,) = actions["predict"](genera, fit(shares, tree).model, random_seed=1)
    assert frame_of(abundance).shape == (6, 2)
