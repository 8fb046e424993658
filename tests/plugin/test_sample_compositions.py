"""sample-compositions gives the subcommunity that was asked for."""

import pandas as pd
import pytest
from qiime2 import Artifact, Metadata
from qiime2.sdk.util import parse_primitive

from q2_ltnlda.core.problems import InputError

from .made_up_models import made_up_model
from .small_study import frame_of


@pytest.fixture(scope="module")
def model():
    return Artifact.import_data("LTNLDAModel", made_up_model(k=3))


@pytest.mark.parametrize("subcommunity", [2, "2", "subcommunity-2"])
def test_by_number_or_id(actions, model, subcommunity):
    (compositions,) = actions["sample_compositions"](model, subcommunity)
    expected = made_up_model(k=3).sample_compositions(2)
    assert frame_of(compositions).to_dict("split") == expected.to_dict("split")


@pytest.mark.parametrize(("typed", "parsed"), [("2", 2), ("subcommunity-2", "subcommunity-2")])
def test_text_interfaces_parse_both(actions, typed, parsed):
    qiime_type = actions["sample_compositions"].signature.parameters["subcommunity"].qiime_type
    assert parse_primitive(qiime_type, typed) == parsed


@pytest.mark.parametrize("subcommunity", [0, -1, 4, "topic-1"])
def test_an_unknown_subcommunity_is_answered_with_the_known_ones(actions, model, subcommunity):
    with pytest.raises(InputError, match="subcommunity-1 to subcommunity-3"):
        actions["sample_compositions"](model, subcommunity)


def test_associate_points_from_them_to_associate_members(actions, model):
    (compositions,) = actions["sample_compositions"](model, 1)
    samples = frame_of(compositions).index.rename("id")
    metadata = Metadata(pd.DataFrame({"day": range(len(samples))}, samples))
    with pytest.raises(InputError, match=r"^Use associate-members"):
        actions["associate"](compositions, metadata, ["day"])
