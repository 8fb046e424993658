"""Register the actions that apply a model to new samples."""

from q2_types.feature_data import FeatureData, Taxonomy
from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from q2_types.sample_data import SampleData
from qiime2.plugin import Plugin

from ..actions.held_out import assign_reads, minor_abundance, perplexity, predict
from ..types import LTNLDAModel, Perplexity
from . import examples, parameters
from .ports import Port, signature_of
from .references import LTNLDA_PAPER
from .reports import TAXONOMY

_INPUTS = {
    "table": Port(
        FeatureTable[Frequency],
        "Read counts of samples that the model was not fitted to. Features that it has not seen "
        "are left out.",
    ),
    "model": Port(LTNLDAModel, "A fitted model, or one of published subcommunities."),
}
_NEW_TABLE = Port(
    FeatureTable[Frequency | RelativeFrequency],
    "Read counts or proportions of new samples. Taxa are matched across databases, also to a model "
    "of ASVs, and a warning names any doubtful match. Other features that the model has not seen "
    "are left out.",
)
_ASSIGNED = {
    "counts": Port(
        FeatureTable[Frequency], "Each sample's reads by subcommunity. It keeps its total."
    ),
    "labels": Port(
        FeatureData[Taxonomy], "The subcommunities' IDs and names, as a taxonomy for those counts."
    ),
}
_PARAMETERS = {
    **parameters.FRACTIONAL_COUNTS,
    **parameters.SINGLE_RUN,
    **parameters.RANDOM_SEED,
    **parameters.N_THREADS,
}
_SEED_OF_HALVES = parameters.RANDOM_SEED["random_seed"]._replace(
    help="Decides which reads are scored, so use the same seed for all the models that you "
    "compare. If you give none, one is drawn and stored with the result."
)
_PERPLEXITY = Port(
    SampleData[Perplexity],
    "Each sample's perplexity. It can be used as sample metadata.",
)
_ABUNDANCE = Port(
    FeatureTable[RelativeFrequency],
    "The share of each new sample that belongs to each of the model's subcommunities.",
)


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=perplexity,
        name="Score a model on held-out samples",
        description=(
            "Measure how well a model predicts the reads of new samples. Lower is better: a "
            "perplexity of 20 is as uncertain as a guess among 20 equally common features. To "
            "compare models, score them on the same table with the same seed."
        ),
        **signature_of(
            inputs={**_INPUTS, "model": Port(LTNLDAModel, "A fitted model.")},
            parameters={**_PARAMETERS, "random_seed": _SEED_OF_HALVES},
            outputs={"perplexity": _PERPLEXITY},
        ),
        citations=[LTNLDA_PAPER],
        examples={"score_held_out_samples": examples.score_held_out_samples},
    )
    plugin.methods.register_function(
        function=predict,
        name="Find a model's subcommunities in new samples",
        description=(
            "Estimate how much of each new sample belongs to each of a model's subcommunities. "
            "The model is not refitted, so the result can be compared directly with the "
            "abundances of the original samples. A warning says if it does not describe many."
        ),
        **signature_of(
            inputs={**_INPUTS, "table": _NEW_TABLE},
            parameters=_PARAMETERS,
            outputs={"abundance": _ABUNDANCE},
        ),
        citations=[LTNLDA_PAPER],
        examples={"describe_new_samples": examples.describe_new_samples},
    )
    plugin.methods.register_function(
        function=assign_reads,
        name="Divide each sample's reads among the subcommunities",
        description=(
            "Make counts and labels for taxa barplot, which refuses proportions. They are "
            "estimates and not observed reads, so do not test them or measure diversity on them. "
            "To test for differences, use associate."
        ),
        **signature_of(
            inputs={
                "table": Port(
                    FeatureTable[Frequency],
                    "Read counts. Samples that the model was not fitted to are predicted.",
                ),
                "model": _INPUTS["model"],
                **TAXONOMY,
            },
            parameters={},
            outputs=_ASSIGNED,
        ),
        citations=[LTNLDA_PAPER],
        examples={"count_for_a_bar_plot": examples.count_for_a_bar_plot},
    )
    plugin.methods.register_function(
        function=minor_abundance,
        name="Give each sample's share of the minor subcommunities",
        description=(
            "Add up the members of each minor subcommunity: a set of rarer microbes that analyze "
            "found to rise and fall together. To test them, use associate-members."
        ),
        **signature_of(
            inputs={
                "table": Port(
                    FeatureTable[Frequency | RelativeFrequency],
                    "The feature table that you analysed, or one of other samples.",
                ),
                "model": Port(LTNLDAModel, "The model from analyze."),
            },
            parameters={},
            outputs={
                "abundance": Port(
                    FeatureTable[RelativeFrequency],
                    "Each sample's share in minor-1, minor-2 and so on, and in other.",
                )
            },
        ),
        citations=[LTNLDA_PAPER],
        examples={"add_up_minor_subcommunities": examples.add_up_minor_subcommunities},
    )
