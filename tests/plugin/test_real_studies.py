"""Short fits of real studies go from saved artifacts to a valid stored model."""

import biom
import pytest
from qiime2 import Artifact

from q2_ltnlda.results.model import Model, subcommunity_ids

from .small_study import assert_shares, frame_of

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


@pytest.mark.parametrize("name", ["patient-f", "antibiotics", "moving-pictures", "ecam"])
def test_a_short_fit(studies, fit, name):
    table = Artifact.load(str(studies / name / "table.qza"))
    tree = Artifact.load(str(studies / name / "rooted-tree.qza"))
    counts = table.view(biom.Table)

    result = fit(table, tree, k=4, c=8)

    assert_shares(frame_of(result.abundance), counts.ids("sample"), subcommunity_ids(4))
    assert_shares(frame_of(result.composition), subcommunity_ids(4), counts.ids("observation"))
    result.model.validate()
    assert list(result.model.view(Model).sample_reads) == list(counts.sum("sample"))
