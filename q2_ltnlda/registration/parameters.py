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

from ..framework import Threads
from ..sampler import heterogeneity, settings
from ..sampler.settings import LEAST_THIN, MOST_THIN, WEIGHTED_PRIORS, Priors
from .ports import Port

AT_LEAST_ONE = Int % Range(1, None)
_ABOVE_ZERO = Float % Range(0, None, inclusive_start=False)

K = {
    "k": Port(
        AT_LEAST_ONE,
        "The number of subcommunities (K in the paper). A few are easier to interpret than many. "
        "The action analyze chooses one for your data.",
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
        "How large a group of relatives may stand in for each other (C in the paper). In a "
        "clade of fewer than this many features, a subcommunity's members can trade places "
        "from sample to sample; in larger clades their proportions hardly vary. Larger values "
        "allow more variation, and 1 or 2 allows almost none. With 'auto' (or 0), the data decide "
        "genus by genus, as in analyze.",
    ),
}

LINEAGES = {
    "taxonomy": Port(
        Metadata,
        "The features' taxonomy: a FeatureData[Taxonomy] artifact, or a file with a column Taxon. "
        "It says which features are of one genus, for learning who stands in for whom and for "
        "telling groups from single taxa. Without it, small clades stand for genera. A table "
        "whose feature IDs are lineages needs none.",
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
        "How many starting points each run of the sampler tries before it goes on from the best. "
        "More take longer, and make it less likely to settle on a poor solution. With 1, it "
        "takes one random start and does no search.",
    ),
}

SCHEDULE = {
    "burn_in": Port(
        Int % Range(0, None),
        "How many sweeps (passes over the data) each chain takes to settle before anything is "
        "kept. If you give none, it is a quarter of draws times thin.",
    ),
    "draws": Port(
        AT_LEAST_ONE,
        "How many snapshots each chain keeps. The results are their average, so more draws give "
        "steadier estimates and intervals, and take longer. If you leave this, burn-in and thin at "
        f"their defaults, draws are added until the fit converges, up to {settings.MOST_DRAWS}.",
    ),
    "thin": Port(
        AT_LEAST_ONE,
        "The number of sweeps from one kept draw to the next. Raise it to run longer without "
        f"using more memory. If you give none, it runs from {MOST_THIN} for a small table to "
        f"{LEAST_THIN} for a large one, or {settings.LEAST_WEIGHTED_THIN} with effective reads.",
    ),
    "chains": Port(
        AT_LEAST_ONE,
        "How many times to run the sampler. Each chain searches for its own start or, with a limit "
        "on the reads, all share one. Agreement between them shows that the computation is sound. "
        "If they end at different solutions, only those at the best are used, and you are warned. "
        "Unless effective reads is all, no chains are run by default: the table is fitted by the "
        "mode. Change this, burn-in, draws or thin to have them.",
    ),
    **STARTS,
}

# For actions that run one chain, and so give no intervals and no warning about convergence.
SINGLE_RUN = {
    "burn_in": SCHEDULE["burn_in"]._replace(
        help="How many sweeps (passes over the data) the sampler takes to settle before anything "
        "is kept."
    ),
    "draws": SCHEDULE["draws"]._replace(
        help="How many snapshots are averaged. More give steadier results, and take longer."
    ),
    "thin": SCHEDULE["thin"]._replace(
        help="The number of sweeps from one snapshot to the next. If there is no default, it is "
        "set from the size of the table."
    ),
}

ALPHA = {
    "alpha": Port(
        _ABOVE_ZERO,
        "How evenly samples are expected to mix the subcommunities. Below 1, a sample tends to be "
        "dominated by a few; above 1, it tends to hold all of them. If you give none, it is "
        f"{Priors.alpha:g}, or {WEIGHTED_PRIORS.alpha:g} with a limit on the reads "
        f"({settings.PRIORS_OF_MODE.alpha:g} for a mode).",
    ),
}

PRIORS = {
    **ALPHA,
    "upper_shape": Port(
        _ABOVE_ZERO,
        "How firmly proportions are held constant across samples in clades of at least C "
        "features (a1 in the paper). Larger is firmer. Rarely needs changing.",
    ),
    "lower_shape": Port(
        _ABOVE_ZERO,
        "How firmly proportions are held constant across samples in clades of fewer than C "
        "features (a2 in the paper). Larger is firmer. Rarely needs changing.",
    ),
    "variance_scale": Port(
        _ABOVE_ZERO,
        "How much proportions are expected to vary across samples, in clades of any size (b in "
        "the paper). A clade's variance is about this divided by its shape parameter. Rarely "
        "needs changing.",
    ),
    "mean_variance": Port(
        _ABOVE_ZERO,
        "How unevenly a subcommunity is expected to divide between the two branches of a clade "
        "(the diagonal of Lambda in the paper). Larger values favour subcommunities that are "
        f"dominated by a few features. If you give none, it is {Priors.mean_variance:g}, or "
        f"{WEIGHTED_PRIORS.mean_variance:g} with a limit on the reads.",
    ),
}

HETEROGENEITY = {
    "heterogeneity": Port(
        Str % Choices(*heterogeneity.KINDS),
        "How a subcommunity's make-up varies between samples. Stay with the default, 'diagonal', "
        "which is LTN-LDA, unless you are comparing models. With 'none' it does not vary. 'block' "
        "also learns which small clades vary together; it is slower, and accepts at most "
        f"{heterogeneity.MOST_BLOCK_NODES} clades of fewer than C features. 'dirichlet-tree' lets "
        "clades of any size vary, and learns how much. C plays no part in fitting 'none' and "
        "'dirichlet-tree'.",
    ),
}

PG_METHOD = {
    "pg_method": Port(
        Str % Choices(*settings.PG_METHODS),
        "How the sampler draws its Polya-Gamma helper variables: 'fast' approximates them, as "
        "the paper does for large counts; 'exact' is much slower, and is there to check that "
        "the approximation does not change your result.",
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
        "The most reads' worth of evidence that one sample gives. People differ far more than "
        "reads do, so counting every read in full makes a fit too sure of itself, and often "
        "wrong. Deeper samples keep all their reads, each with less weight. 'auto' sets the "
        "limit from how badly the model fits your table, and sets none where it fits well. 'all' "
        "sets none, and gives the paper's intervals. Any other value gives intervals that allow "
        "for how far people depart from the model.",
    ),
}

GROUPS = {
    "groups": Port(
        MetadataColumn[Categorical | Numeric],
        "The column that names each sample's subject, or cage. Give it whenever subjects were "
        "sampled more than once: their samples then stay together when the study is divided, "
        "since a subject would otherwise seem to confirm itself. Every sample needs a value.",
    ),
}

BATCHES = {
    "batches": Port(
        MetadataColumn[Categorical | Numeric],
        "The column that names each sample's run, kit, laboratory or cohort. A subcommunity is "
        "then called a group only if its members rise and fall together within batches, and the "
        "summary shows how each is spread over them. The abundances do not change: to remove a "
        "bias, use correct-batches.",
    ),
}

REPLICATION = {
    "check_replication": Port(
        Bool,
        "Also fit halves of the subjects apart, and record each subcommunity's kind: a group of "
        "microbes that rise and fall together, a single taxon, or one that describes these samples "
        "only. Giving groups or batches turns it on too.",
    ),
    **GROUPS,
}
