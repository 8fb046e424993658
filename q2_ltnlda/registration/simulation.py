"""Register the action that simulates a study."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from q2_types.tree import Phylogeny, Rooted
from qiime2.plugin import Int, Plugin, Range

from ..actions.simulation import simulate
from . import examples, parameters
from .ports import Port, signature_of
from .references import LTNLDA_PAPER

_PHYLOGENY = Port(
    Phylogeny[Rooted],
    "A rooted tree to simulate on. Each tip becomes a feature. If you give none, a random tree "
    "is made.",
)
_SIZE = {
    "samples": Port(parameters.AT_LEAST_ONE, "The number of samples."),
    "reads": Port(parameters.AT_LEAST_ONE, "The number of reads in each sample."),
    "features": Port(
        Int % Range(2, None),
        "The number of features in the random tree. Not used if you give a phylogeny.",
    ),
}
_OUTPUTS = {
    "table": Port(FeatureTable[Frequency], "The simulated read counts."),
    "tree": Port(
        Phylogeny[Rooted],
        "The tree that was used, without branch lengths. A comment at the end of its Newick "
        "file holds the random seed.",
    ),
    "abundance": Port(
        FeatureTable[RelativeFrequency],
        "The true share of each sample that belongs to each subcommunity.",
    ),
    "composition": Port(
        FeatureTable[RelativeFrequency],
        "The true typical share of each feature in each subcommunity.",
    ),
}


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=simulate,
        name="Simulate a study with known subcommunities",
        description=(
            "Draw a feature table from the LTN-LDA model, together with the true answer. Use it "
            "to try the plugin, or to see how well a study of a given size recovers its "
            "subcommunities."
        ),
        **signature_of(
            inputs={"phylogeny": _PHYLOGENY},
            parameters={
                **parameters.K,
                **parameters.C,
                **_SIZE,
                **parameters.PRIORS,
                **parameters.HETEROGENEITY,
                **parameters.RANDOM_SEED,
            },
            outputs=_OUTPUTS,
        ),
        citations=[LTNLDA_PAPER],
        examples={
            "simulate_on_a_random_tree": examples.simulate_on_a_random_tree,
            "simulate_on_your_own_tree": examples.simulate_on_your_own_tree,
        },
    )
