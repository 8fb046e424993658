"""The parameters that actions share, in the groups that they are used in."""

from qiime2.plugin import (
    Bool,
    Categorical,
    Choices,
    Float,
    Int,
    Metadata,
    MetadataColumn,
    Numeric,
    Range,
    Str,
)

from ..core import heterogeneity, settings
from ..framework import Threads
from .ports import Port

AT_LEAST_ONE = Int % Range(1, None)
_ABOVE_ZERO = Float % Range(0, None, inclusive_start=False)

K = {
    "k": Port(
        AT_LEAST_ONE,
        "The number of subcommunities. The action analyze chooses one for your data.",
    ),
}

REDUCE_K = {
    "reduce_k": Port(
        Bool,
        "Treat K as an upper bound: merge or remove subcommunities that the data do not need. "
        "Without this you get exactly K, and a warning if two are near-copies.",
    ),
}

C = {
    "c": Port(
        Int % Range(0, None) | Str % Choices(settings.AUTO),
        "Which relatives may stand in for each other from sample to sample: those in a clade of "
        "fewer than this many features (C in the paper). With 'auto' (or 0), the data decide "
        "genus by genus, as in analyze.",
    ),
}

LINEAGES = {
    "taxonomy": Port(
        Metadata,
        "The features' taxonomy, as an artifact or a file with a column Taxon. It says which "
        "features are of one genus. A table whose IDs are lineages needs none.",
    ),
}

HOW_CHOSEN = {
    "how_chosen": Port(
        Str,
        "A sentence on how you chose K, for the methods paragraph of the summary. It does not "
        "change the fit. The action analyze writes its own.",
    ),
}

UNCLASSIFIED_FEATURES = {
    "unclassified_features": Port(
        Str % Choices(*settings.UNCLASSIFIED_FEATURES),
        "What to do with a feature that gathers all the unclassified reads, as in a table from "
        "Kraken: leave it out with a warning, or keep it.",
    ),
}

FRACTIONAL_COUNTS = {
    "fractional_counts": Port(
        Str % Choices(*settings.FRACTIONAL_COUNTS),
        "What to do with counts that are not whole numbers: stop with an error, or round them.",
    ),
}

INPUT_POLICY = {
    "missing_features": Port(
        Str % Choices(*settings.MISSING_FEATURES),
        "What to do when a feature with reads is not a tip of the tree: stop with an error, or "
        "drop the feature and its reads.",
    ),
    **FRACTIONAL_COUNTS,
    **UNCLASSIFIED_FEATURES,
}

STARTS = {
    "starts": Port(
        AT_LEAST_ONE,
        "How many starting points are tried. More take longer, and make a poor solution less "
        "likely.",
    ),
}

SCHEDULE = {
    "burn_in": Port(
        Int % Range(0, None),
        "How many passes over the data the sampler makes before it keeps any result. If you give "
        "none, it is a quarter of draws times thin.",
    ),
    "draws": Port(
        AT_LEAST_ONE,
        "How many snapshots of the sampler are averaged. More give steadier results, and take "
        "longer. At the defaults, more are added until the result is steady.",
    ),
    "thin": Port(
        AT_LEAST_ONE,
        "The passes over the data from one snapshot to the next. Raise it if you are warned that "
        "the fit has not converged. If you give none, it suits the table's size.",
    ),
    "chains": Port(
        AT_LEAST_ONE,
        "How many times the sampler is run, to check that the runs agree. If deep samples get "
        "less weight, as in analyze, the single best fit is found without sampling, unless you "
        "change this, burn-in, draws or thin.",
    ),
    **STARTS,
}

# For actions that run one chain, and so give no intervals and no warning about convergence.
SINGLE_RUN = {
    "burn_in": SCHEDULE["burn_in"]._replace(
        help="How many passes over the data the sampler makes before it keeps any result."
    ),
    "draws": SCHEDULE["draws"]._replace(
        help="How many snapshots of the sampler are averaged. More give steadier results."
    ),
    "thin": SCHEDULE["thin"]._replace(
        help="The passes over the data from one snapshot of the sampler to the next."
    ),
}

ALPHA = {
    "alpha": Port(
        _ABOVE_ZERO,
        "How evenly samples are expected to mix the subcommunities. Below 1, a few dominate each "
        "sample. It plays no part in choosing K by prediction. Rarely needs changing.",
    ),
}

PRIORS = {
    **ALPHA,
    "upper_shape": Port(
        _ABOVE_ZERO,
        "How firmly distant relatives keep their proportions from sample to sample (a1 in the "
        "paper). Rarely needs changing.",
    ),
    "lower_shape": Port(
        _ABOVE_ZERO,
        "How firmly close relatives keep their proportions from sample to sample (a2 in the "
        "paper). Rarely needs changing.",
    ),
    "variance_scale": Port(
        _ABOVE_ZERO,
        "How much all members' proportions may vary from sample to sample (b in the paper). "
        "Rarely needs changing.",
    ),
    "mean_variance": Port(
        _ABOVE_ZERO,
        "Larger values favour subcommunities that a few features dominate (Lambda in the paper). "
        "Rarely needs changing.",
    ),
}

HETEROGENEITY = {
    "heterogeneity": Port(
        Str % Choices(*heterogeneity.KINDS),
        "How a subcommunity's members vary between samples. Keep 'diagonal', which is LTN-LDA, "
        "unless you are comparing the paper's models. With 'none' they do not vary, with 'block' "
        "small clades vary together, and with 'dirichlet-tree' clades of any size vary.",
    ),
}

PG_METHOD = {
    "pg_method": Port(
        Str % Choices(*settings.PG_METHODS),
        "Keep 'fast', which approximates one step of the sampler. 'exact' is much slower, and is "
        "there to check that the approximation does not change your result.",
    ),
}

RANDOM_SEED = {
    "random_seed": Port(
        Int % Range(0, None),
        "The same seed, input and settings give the same result. If you give none, one is drawn "
        "and stored with the result.",
    ),
}

N_THREADS = {
    "n_threads": Port(
        Threads,
        "How many processor cores to use, or 'auto' (or 0) for all that this job may use. It "
        "changes the time taken, never the result. A Galaxy job uses all that it is granted.",
    ),
}

EFFECTIVE_READS = {
    "effective_reads": Port(
        Float % Range(1, None) | Str % Choices(settings.AUTO, settings.ALL),
        "People differ far more than reads do, so a fit that gives deep samples their full weight "
        "is too sure of itself. All reads are used, but a deep sample weighs no more than one of "
        "this many reads. 'auto' finds the number from your table. 'all' gives every read its "
        "full weight, as the paper does.",
    ),
}

GROUPS = {
    "groups": Port(
        MetadataColumn[Categorical | Numeric],
        "The column that names each sample's subject or cage. Give it whenever subjects were "
        "sampled more than once, or a subject would seem to confirm itself.",
    ),
}

BATCHES = {
    "batches": Port(
        MetadataColumn[Categorical | Numeric],
        "The column that names each sample's run, kit, laboratory or cohort. Microbes that only "
        "share a batch are then not called a group. The abundances do not change: to remove a "
        "bias, use correct-batches.",
    ),
}

REPLICATION = {
    "check_replication": Port(
        Bool,
        "Also check whether separate halves of the subjects give the same subcommunities, and "
        "whether their members rise and fall together. Giving groups or batches turns it on too.",
    ),
    **GROUPS,
}
