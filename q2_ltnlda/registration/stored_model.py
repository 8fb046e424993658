"""Register the actions that start from a fitted model."""

from q2_types.feature_table import FeatureTable, RelativeFrequency
from qiime2.plugin import Int, Plugin, Str

from ..actions.stored_model import coarsen, sample_compositions
from ..types import LTNLDAModel
from . import examples
from .fit import OUTPUTS
from .ports import Port, signature_of
from .references import LTNLDA_PAPER

MODEL = Port(LTNLDAModel, "A fitted model.")
# No Range: the model's own error says which numbers it has.
_SUBCOMMUNITY = Port(
    Int | Str, "Which subcommunity: its number, such as 2, or its ID, such as subcommunity-2."
)
_LEVEL = Port(
    Int,
    "The number of subcommunities to merge the model's into, from 1 to the number that it has. The "
    "summary draws every level.",
)
_COMPOSITIONS = Port(
    FeatureTable[RelativeFrequency],
    "The share of each feature within the subcommunity, in each sample that was fitted.",
)


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=sample_compositions,
        name="Show how a subcommunity's make-up differs between samples",
        description=(
            "Give the members of one subcommunity in every sample, for plots. A model from "
            "analyze divides each sample's own reads among the subcommunities. Where a sample "
            "holds little of one, its members there mean little. To test members, use "
            "associate-members."
        ),
        **signature_of(
            inputs={"model": MODEL},
            parameters={"subcommunity": _SUBCOMMUNITY},
            outputs={"compositions": _COMPOSITIONS},
        ),
        citations=[LTNLDA_PAPER],
        examples={"follow_one_subcommunity": examples.follow_one_subcommunity},
    )
    plugin.methods.register_function(
        function=coarsen,
        name="Merge a model's subcommunities into fewer",
        description=(
            "Merge a model's subcommunities into fewer, broader ones, such as body areas in place "
            "of body sites. Nothing is fitted again, and every action takes the result."
        ),
        **signature_of(
            inputs={"model": MODEL},
            parameters={"k": _LEVEL},
            outputs={
                "abundance": OUTPUTS["abundance"],
                "composition": OUTPUTS["composition"],
                "coarse_model": Port(LTNLDAModel, "The model at that level."),
            },
        ),
        citations=[LTNLDA_PAPER],
        examples={"merge_into_one": examples.merge_into_one},
    )
