"""Batches, through QIIME 2."""

import pandas as pd
import pytest
from qiime2 import Artifact, Metadata
from qiime2.plugins import ltnlda

from q2_ltnlda import Model, correct_batches
from q2_ltnlda.actions.outputs import as_biom, as_newick_file
from q2_ltnlda.data.inputs.newick import write_newick

from ..analysis.batches.biased import only_bias

TABLE, RUN, TREE = only_bias(2)
METADATA = Metadata(RUN.rename_axis("id").to_frame().assign(lane=(RUN == "run1") + 1))


@pytest.mark.parametrize(("kind", "scale"), [("Frequency", 1), ("RelativeFrequency", 20_000)])
def test_the_corrected_table_has_the_inputs_type(kind, scale):
    table = Artifact.import_data(f"FeatureTable[{kind}]", as_biom(TABLE / scale))
    (found,) = ltnlda.actions.correct_batches(table, METADATA.get_column("lane"))
    assert found.type == table.type
    expected = correct_batches(TABLE / scale, RUN)
    pd.testing.assert_frame_equal(found.view(pd.DataFrame), expected, check_dtype=False)
    assert not expected.equals(TABLE / scale)


def test_analyze_asks_for_batches_until_it_is_given_them_and_then_stores_them(recwarn):
    table = Artifact.import_data("FeatureTable[Frequency]", as_biom(TABLE))
    tree = Artifact.import_data("Phylogeny[Rooted]", as_newick_file(write_newick(TREE)))

    def analysed(**more):
        recwarn.clear()
        given = {"metadata": METADATA, "k_values": [2], "num_partitions": 1, "random_seed": 1}
        model = ltnlda.actions.analyze(table, tree, **given, **more).model.view(Model)
        return model, any("--m-batches-column" in str(each.message) for each in recwarn)

    assert analysed()[1]
    model, asks = analysed(batches=METADATA.get_column("run"))
    assert not asks and model.batches.names == ("run0", "run1")
    assert "group" not in model.replication.kinds
