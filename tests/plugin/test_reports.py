"""The visualizers take what QIIME 2 gives them. tests/reports drives the pages."""

import numpy as np
import pandas as pd
from qiime2 import Artifact, Metadata

from .small_study import COUNTS, TINY_SCHEDULE, table_of, tree_of


def files_of(results, folder):
    results.visualization.export_data(str(folder))
    return (folder / "index.html").read_text(), (folder / "data.js").read_text()


def test_summarize_with_every_input(actions, fit, tmp_path):
    model = fit(table_of(), tree_of()).model
    taxa = pd.Series({"a": "k__Bacteria; g__Dorea"}, name="Taxon").rename_axis("Feature ID")
    metadata = pd.DataFrame({"site": ["gut", "skin"]}, pd.Index(["s1", "extra"], name="id"))
    results = actions["summarize"](
        model,
        Artifact.import_data("FeatureData[Taxonomy]", taxa),
        actions["perplexity"](table_of(), model, burn_in=2, draws=2, thin=1).perplexity,
        Metadata(metadata),
    )
    page, data = files_of(results, tmp_path)
    assert "Dorea (a)" in page
    assert "Held-out perplexity" in page
    assert "2 of the samples are not in the metadata" in page
    assert '"labels":["gut","no value"],"group":[1,0,1]' in data


def test_compare_with_metadata_that_has_only_ids(actions, fit, tmp_path):
    models = [
        fit(table_of(), tree_of()).model,
        actions["fit_lda"](table_of(), 3, **TINY_SCHEDULE).model,
    ]
    only_ids = Metadata(pd.DataFrame(index=COUNTS.index.rename("id")))
    page, _ = files_of(actions["compare"](models, metadata=only_ids), tmp_path)
    assert "LTN-LDA, K = 2, C = 5" in page
    assert "LDA, K = 3" in page


def test_associate_hears_of_the_depths_from_predict(actions, fit, tmp_path):
    reads = np.tile([[1], [200]], (6, 1)) * np.random.default_rng(1).integers(5, 30, (12, 4))
    table = pd.DataFrame(reads, pd.Index([*"abcdefghijkl"], name="id"), COUNTS.columns)
    predicted = actions["predict"](table_of(table), fit(table_of(), tree_of()).model)[0]
    metadata = Metadata(pd.DataFrame({"status": ["case", "control"] * 6}, table.index))
    page, _ = files_of(actions["associate"](predicted, metadata, ["status"]), tmp_path)
    assert "the sequencing depth goes with it" in page
