"""Register the visualizers."""

from q2_types.feature_data import FeatureData, Taxonomy
from q2_types.sample_data import SampleData
from qiime2.plugin import List, Metadata, Plugin

from ..actions.reports import compare, plot_tuning, summarize
from ..types import LTNLDAModel, LTNLDATuning, Perplexity
from . import examples
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, OF_SUMMARY, RHAT_PAPER

TAXONOMY = {
    "taxonomy": Port(
        FeatureData[Taxonomy],
        "Names for the features, in place of any that the model was given. Those that it lacks "
        "are labelled by their IDs.",
    )
}
METADATA = {
    "metadata": Port(
        Metadata,
        "Sample metadata, by which the figures can group, sort and shade the samples. Samples "
        "that it lacks are shown as having no value.",
    )
}
_PERPLEXITY = Port(SampleData[Perplexity], "This model's scores on held-out samples.")


def register(plugin: Plugin) -> None:
    plugin.visualizers.register_function(
        function=summarize,
        name="Show a model's subcommunities, and whether to trust them",
        description=(
            "Make the summary of a model: what was found, how far to trust it, and what to do "
            "next. It has a figure and a methods paragraph for your paper."
        ),
        **signature_of(
            inputs={
                "model": Port(LTNLDAModel, "A model from analyze, a fit or coarsen."),
                **TAXONOMY,
                "perplexity": _PERPLEXITY,
            },
            parameters=METADATA,
        ),
        citations=[LTNLDA_PAPER, LDA_PAPER, RHAT_PAPER, *OF_SUMMARY],
        examples={"summarize_a_model": examples.summarize_a_model},
    )
    plugin.visualizers.register_function(
        function=plot_tuning,
        name="Show how K and C were chosen",
        description=("Show how the number of subcommunities was chosen, and why."),
        **signature_of(
            inputs={"tuning": Port(LTNLDATuning, "The result of choose-k-c.")}, parameters={}
        ),
        citations=[LTNLDA_PAPER],
        examples={"plot_a_cross_validation": examples.plot_a_cross_validation},
    )
    plugin.visualizers.register_function(
        function=compare,
        name="Find which subcommunities two studies or models share",
        description=(
            "Match the subcommunities of several models, and show which are the same, which split "
            "and which only one has. They may be of other cohorts, or published: members are "
            "matched by name, across databases. Models of the same samples, such as fits with "
            "another K, are also compared sample by sample."
        ),
        **signature_of(
            inputs={"models": Port(List[LTNLDAModel], "The models to compare."), **TAXONOMY},
            parameters=METADATA,
        ),
        citations=[LTNLDA_PAPER],
        examples={"compare_two_models": examples.compare_two_models},
    )
