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
    "Read counts of each feature (ASV, OTU or taxon) in each sample. Do not rarefy them: the model "
    "allows for each sample's depth. If you have no counts, give fractions or percentages. Empty "
    "samples are dropped.",
)
PHYLOGENY = Port(
    Phylogeny[Rooted],
    "A rooted tree whose tips are the table's features. Other tips are pruned. Branch lengths and "
    "the tips' names play no part. If you have no phylogeny, "
    "make one with tree-from-taxonomy.",
)
OUTPUTS = {
    "abundance": Port(
        FeatureTable[RelativeFrequency],
        "The share of each sample that belongs to each subcommunity. Its features are "
        "subcommunity-1, subcommunity-2 and so on, from the most abundant to the least.",
    ),
    "composition": Port(
        FeatureTable[RelativeFrequency],
        "What each subcommunity is made of: the typical share of each feature in it. The "
        "subcommunities take the place of samples in this table.",
    ),
    "model": Port(
        LTNLDAModel,
        "The whole fit, for use in other actions: estimates with 95% intervals, convergence "
        "diagnostics, the settings and seed, and every warning.",
    ),
}


def register(plugin: Plugin) -> None:
    plugin.methods.register_function(
        function=fit_ltnlda,
        name="Find subcommunities with LTN-LDA",
        description=(
            "Describe each sample as a mixture of K subcommunities, which are groups of microbes "
            "that rise and fall together, and estimate what each is made of. Close relatives may "
            "stand in for each other from sample to sample, so that a change of strain is not "
            "mistaken for a new subcommunity. This is one fit, at the settings that you give, and "
            "by default the paper's model. For a real study, start with analyze, which chooses "
            "them. On the command line, add --verbose to see the time left."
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
            "Describe each sample as a mixture of K subcommunities whose make-up is the same in "
            "every sample. This is latent Dirichlet allocation (LDA), the baseline that LTN-LDA "
            "extends. It needs no phylogeny, but may take a change of strain for a new "
            "subcommunity. Use perplexity to see which of the two suits your data."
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
