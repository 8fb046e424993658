"""Register the actions that fit a model."""

from q2_types.feature_table import FeatureTable, Frequency, RelativeFrequency
from q2_types.tree import Phylogeny, Rooted
from qiime2.plugin import Plugin

from ..actions.fit import fit_lda, fit_ltnlda
from ..types import LTNLDAModel
from . import examples, parameters
from .ports import Port, signature_of
from .references import LDA_PAPER, LTNLDA_PAPER, POLYA_GAMMA_PAPER, RHAT_PAPER

TABLE = Port(
    FeatureTable[Frequency | RelativeFrequency],
    "Read counts of ASVs, OTUs or taxa. Do not rarefy them. If you have no counts, give "
    "fractions or percentages.",
)
PHYLOGENY = Port(
    Phylogeny[Rooted],
    "A rooted tree whose tips include the table's features. If you have no phylogeny, make a "
    "tree with tree-from-taxonomy.",
)
OUTPUTS = {
    "abundance": Port(
        FeatureTable[RelativeFrequency],
        "The share of each sample that belongs to each subcommunity. Its features are "
        "subcommunity-1, subcommunity-2 and so on, from the most abundant to the least.",
    ),
    "composition": Port(
        FeatureTable[RelativeFrequency],
        "What each subcommunity is made of: each feature's average share of it or, with no limit "
        "on the reads, its typical share. The subcommunities take the place of samples in this "
        "table.",
    ),
    "model": Port(
        LTNLDAModel,
        "The whole result, with its intervals, settings and warnings, for other actions.",
    ),
}


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=fit_ltnlda,
        name="Find subcommunities with LTN-LDA",
        description=(
            "Describe each sample as a mix of a given number of subcommunities, and estimate what "
            "each is made of. Close relatives may stand in for each other from sample to sample. "
            "By default this is the paper's model. For a real study, start with analyze."
        ),
        **signature_of(
            inputs={"table": TABLE, "phylogeny": PHYLOGENY},
            parameters={
                **parameters.K,
                **parameters.C,
                **parameters.REDUCE_K,
                **parameters.INPUT_POLICY,
                **parameters.SCHEDULE,
                **parameters.PRIORS,
                **parameters.HETEROGENEITY,
                **parameters.PG_METHOD,
                **parameters.RANDOM_SEED,
                **parameters.N_THREADS,
                **parameters.EFFECTIVE_READS,
                **parameters.REPLICATION,
                **parameters.LINEAGES,
                **parameters.HOW_CHOSEN,
                **parameters.BATCHES,
            },
            outputs=OUTPUTS,
        ),
        citations=[LTNLDA_PAPER, POLYA_GAMMA_PAPER, RHAT_PAPER],
        examples={"find_subcommunities": examples.find_subcommunities},
    )
    plugin.methods.register_function(
        function=fit_lda,
        name="Find subcommunities with plain LDA, for comparison",
        description=(
            "Fit subcommunities whose members are the same in every sample. This is plain latent "
            "Dirichlet allocation (LDA). It needs no tree, but may take a change of strain for a "
            "new subcommunity."
        ),
        **signature_of(
            inputs={"table": TABLE},
            parameters={
                **parameters.K,
                **parameters.REDUCE_K,
                **parameters.FRACTIONAL_COUNTS,
                **parameters.UNCLASSIFIED_FEATURES,
                **parameters.SCHEDULE,
                **parameters.ALPHA,
                **parameters.RANDOM_SEED,
                **parameters.N_THREADS,
                **parameters.EFFECTIVE_READS,
                **parameters.REPLICATION,
                **parameters.BATCHES,
            },
            outputs=OUTPUTS,
        ),
        citations=[LDA_PAPER, LTNLDA_PAPER, RHAT_PAPER],
        examples={"fit_the_baseline": examples.fit_the_baseline},
    )
