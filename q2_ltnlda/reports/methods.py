"""How a model was made, as a table and as a paragraph for a paper."""

import re
from dataclasses import asdict

from .. import __version__
from ..analysis import (
    COHERES,
    COMPONENTS,
    CONFIRMING_LEVEL,
    FILLS_A_SAMPLE,
    LEAST_CORRELATION,
    MOST_SHARE_OF_MINOR,
    RECURRING,
    REPLICATES,
    SPLITS_FOR_MINOR,
    STANDARD_ERRORS,
)
from ..core import ALL, AUTO, LEARNT_C, POSTERIOR, heterogeneity
from ..data import UNCLASSIFIED
from ..results import (
    ABUNDANCE_FLOOR,
    GROUP,
    LEAST_ESS,
    LOCAL,
    MODE,
    MONTE_CARLO_ERROR,
    MOST_RHAT,
    SINGLE,
    Model,
    converged_share,
)
from .page import percent

# The codes of the notices that say how the input was changed.
_CHANGES = (UNCLASSIFIED, "missing-features", "rounded-counts", "empty-samples", "polytomies")
# The settings that mean nothing to a fit without Markov chains.
_OF_CHAINS = ("burn_in", "draws", "thin", "chains", "pg_method")
_NAMES = {
    heterogeneity.DIAGONAL: "LTN-LDA",
    heterogeneity.BLOCK: "Block LTN-LDA",
    heterogeneity.DIRICHLET_TREE: "DTM-LDA",
    heterogeneity.NONE: "LTN-LDA without random effects",
}


def kind(model: Model) -> str:
    return "LDA" if model.tree is None else _NAMES[model.settings.heterogeneity]


def kind_rank(model: Model) -> int:
    """Order the kinds of model, from the default to plain LDA."""
    return [*_NAMES.values(), "LDA"].index(kind(model))


def settings(model: Model) -> dict[str, object]:
    """Give the settings under the names of the plugin's parameters."""
    flat: dict[str, object] = {}
    for name, value in asdict(model.settings).items():
        flat.update(value if isinstance(value, dict) else {name: value})
    no_limit = ALL if model.settings.intervals == POSTERIOR else AUTO
    flat["effective_reads"] = model.settings.effective_reads or no_limit
    if model.settings.c == LEARNT_C:
        flat["c"] = AUTO
    if model.settings.estimation == MODE:
        flat = {name: value for name, value in flat.items() if name not in _OF_CHAINS}
    if model.parts is not None:
        flat.update(k=len(model.parts.member_of), coarsened_to=model.settings.k)
    if model.tree is None:
        unused = {"c", "heterogeneity", "pg_method", "missing_features"}
        unused |= set(asdict(model.settings.priors)) - {"alpha"}
        flat = {name: value for name, value in flat.items() if name not in unused}
    return {name.replace("_", "-"): value for name, value in flat.items()}


def _tree_priors(model: Model) -> str:
    """List the priors that this kind of tree model has besides α."""
    priors = model.settings.priors
    variant = model.settings.heterogeneity
    if variant == heterogeneity.DIRICHLET_TREE:
        beta = heterogeneity.split_concentration(priors.mean_variance)
        low, high = heterogeneity.LOG_DISPERSION_RANGE
        return (
            f"Beta({beta:g}, {beta:g}) on the mean splits and "
            f"Uniform({low:g}, {high:g}) on the log dispersions"
        )
    a1 = f"a1 = {priors.upper_shape:g}"
    b = f"b = {priors.variance_scale:g}"
    on_means = f"Λ0 = {priors.mean_variance:g} × I"
    if variant == heterogeneity.DIAGONAL:
        return f"{a1}, a2 = {priors.lower_shape:g}, {b} and {on_means}"
    if variant == heterogeneity.BLOCK:
        return (
            f"{a1}, {b}, aL = {heterogeneity.BLOCK_SHAPE}, bL = {heterogeneity.BLOCK_SCALE:g}, "
            f"an edge probability of {heterogeneity.EDGE_PROBABILITY} and {on_means}"
        )
    return on_means


def _model_sentence(model: Model) -> str:
    k = len(model.subcommunity_ids if model.parts is None else model.parts.member_of)
    alpha = model.settings.priors.alpha
    if model.tree is None:
        return (
            "latent Dirichlet allocation (LDA; Blei et al., 2003), with "
            f"K = {k} subcommunities, α = {alpha:g} and a uniform prior on the compositions"
        )
    is_dirichlet_tree = model.settings.heterogeneity == heterogeneity.DIRICHLET_TREE
    family = "Dirichlet-tree multinomial" if is_dirichlet_tree else "logistic-tree normal"
    c = model.settings.threshold
    threshold = f", the threshold C = {c}" if c else ""
    return (
        f"{family} latent Dirichlet allocation ({kind(model)}; LeBlanc and Ma, 2023), with "
        f"K = {k} subcommunities{threshold} and the priors α = {alpha:g}, {_tree_priors(model)}"
    )


def _division_sentences(model: Model) -> str:
    if (division := model.division) is None or model.settings.threshold is None:
        return ""
    unit = "genus" if division.are_genera else "small clade"
    units = "genera" if division.are_genera else "small clades"
    start = "In place of that paper's threshold C, "
    if not len(division.node):
        return (
            f"{start}only features of one {unit} could vary between samples, and none shared one."
        )
    assert model.tree is not None
    apart = int(model.tree.is_upper(LEARNT_C)[division.node].sum())
    return (
        f"{start}the members of each {unit} were allowed to vary between samples, unless the other "
        f"{units} predicted their balance in held-out subjects (ridge regression on {COMPONENTS} "
        f"principal components, R² over {division.needed:.2f}), or two of them each made up "
        f"{FILLS_A_SAMPLE:.0%} of some samples. Members were so counted apart in {apart} of the "
        f"{len(division.node)} clades tested, whose own subclades were then tested likewise."
    )


def _strays_sentence(model: Model) -> str:
    if model.division is None or not model.division.strays:
        return ""
    return (
        "Features that the phylogeny put inside another genus's clade "
        f"({model.division.strays:,}) were moved to beside it."
    )


def _weight_sentence(model: Model) -> str:
    if (limit := model.settings.effective_reads) is None:
        return ""
    return (
        "Departing from that paper, each sample's likelihood was raised to the power that makes it "
        f"worth at most {limit:,.10g} reads."
    )


def _replication_sentence(model: Model) -> str:
    if (record := model.replication) is None:
        return ""
    rating = record.by_subcommunity
    units = "subjects" if record.groups else "samples"
    apart = " with no batch in common" if record.between_batches else ""
    fits = "mixtures of clades" if record.kinds else "models"
    return (
        f"In {len(record.distance)} random splits of the {record.subjects:,} {units} into "
        f"halves{apart}, {fits} fitted to the two halves agreed on each subcommunity's abundances "
        f"by {rating.min():.2f} to {rating.max():.2f}, on a scale from 0 (chance) to 1."
    )


def _kinds_sentence(model: Model) -> str:
    kinds = model.replication.kinds if model.replication else ()
    if not kinds:
        return ""
    within = f" within batches ({model.batches.column})" if model.batches else ""
    return (
        f"Those with an agreement below {REPLICATES} were called local ({kinds.count(LOCAL)}). For "
        f"the others, cohesion was the rank correlation{within}, in held-out subjects, between the "
        "leading genus or clade and the subcommunity's abundance as estimated without it. Those "
        f"with a cohesion of at least {COHERES} and {STANDARD_ERRORS} standard errors were called "
        f"groups ({kinds.count(GROUP)}), and the rest singles ({kinds.count(SINGLE)})."
    )


def _minor_sentences(model: Model) -> str:
    sets = model.minor_sets
    if sets is None or sets.is_too_small:
        return ""
    units = "samples" if model.subjects is None else "subjects"
    batches = ", the batches" if model.batches else ""
    found = f"This gave {len(sets.ids)}." if sets.ids else "None was found."
    return (
        f"Minor subcommunities were sought among taxa with up to {MOST_SHARE_OF_MINOR:.0%} of the "
        f"average sample, in their ranks less what the subcommunities{batches}, the depth and "
        f"their own mean rank explained. Sets were joined by average linkage in half of the "
        f"{units} and tested in the other half (p ≤ {CONFIRMING_LEVEL}), {2 * SPLITS_FOR_MINOR} "
        f"times. We kept those that recurred in {RECURRING:.0%} of these, had a mean correlation "
        f"of at least {LEAST_CORRELATION}, and were not mostly of one family or small clade. "
        f"{found}"
    )


def _merging_sentence(model: Model) -> str:
    if model.parts is None:
        return ""
    merged = (
        f"The subcommunities were then merged into {len(model.subcommunity_ids)}, by repeatedly"
    )
    if not model.merge_rule:
        return f"{merged} adding up the two most alike, by an earlier release's six measures."
    return (
        f"{merged} adding up the pair with the least cost: Ward's factor of their sizes, ab/(a+b), "
        "times the square of their unlikeness. That was the squared Hellinger distance between "
        "their compositions, times one minus the rank correlation of their abundances."
    )


def _climb_sentence(model: Model) -> str:
    if (climb := model.climb) is None:
        return ""
    outcome = "converged in" if climb.has_converged else "had not converged after"
    return f"The optimisation {outcome} {climb.steps} steps."


def _start(model: Model) -> str:
    starts = model.settings.schedule.starts
    return f"the best of {starts} candidate starts" if starts > 1 else "a random start"


def _mode_sentences(model: Model) -> list[str]:
    sentences = [
        f"Estimates are the posterior mode, reached from {_start(model)} (random seed "
        f"{model.settings.random_seed}).",
        _climb_sentence(model),
    ]
    if model.learning_samples:
        sentences.append(
            f"The subcommunities were learnt from {model.learning_samples:,} of the samples, drawn "
            "at random, and every sample was then described with them."
        )
    return sentences


def _sampling_sentences(model: Model) -> list[str]:
    schedule = model.settings.schedule
    pooled = model.chains.pooled
    chains, all_or_each, which_chains = "chain", "", "that chain"
    if schedule.chains > 1:
        chains = "chains"
        all_or_each = "all " if model.chains.shared_start else "each "
        which_chains = (
            f"the {pooled.sum()} of {len(pooled)} chains that reached the best mode, after "
            "matching labels"
        )
    intervals = " with 95% credible intervals" if model.settings.intervals == POSTERIOR else ""
    or_precise = ""
    if model.settings.effective_reads is not None:
        or_precise = f", or the Monte Carlo error at most {MONTE_CARLO_ERROR},"
    return [
        f"We ran {schedule.chains} Markov {chains} (random seed "
        f"{model.settings.random_seed}), {all_or_each}from {_start(model)}, "
        f"discarded {schedule.warm_up:,} sweeps and kept {schedule.draws:,} draws, "
        f"{schedule.interval:,} sweeps apart.",
        f"Estimates are posterior means{intervals}, from {which_chains}.",
        f"R-hat was at most {MOST_RHAT} and the effective sample size at least {LEAST_ESS}"
        f"{or_precise} for {percent(converged_share(model))} of the abundances above "
        f"{ABUNDANCE_FLOOR}.",
    ]


def _interval_sentence(model: Model) -> str:
    if model.settings.intervals == POSTERIOR:
        return ""
    return (
        "The 95% intervals come from refitting the model as a mixture of clades, under random "
        "weights of the subjects and of the clades."
    )


def _change_sentences(model: Model) -> list[str]:
    """Say how the input was changed. What follows a notice's first sentence is advice."""
    by_code = {notice.code: notice for notice in model.notices}
    messages = [by_code[code].message for code in _CHANGES if code in by_code]
    return [re.split(r"(?<=\.) (?=[A-Z])", message)[0] for message in messages]


def _reduction_sentence(model: Model) -> str:
    if not model.settings.reduce_k:
        return ""
    return (
        f"K was chosen, up to {model.settings.k}, by a Laplace approximation of the marginal "
        "likelihood."
    )


def paragraph(model: Model) -> str:
    depth = f"{model.sample_reads.sum():,} reads" if model.has_depth else "as proportions"
    is_mode = model.settings.estimation == MODE
    search_sentences = _mode_sentences(model) if is_mode else _sampling_sentences(model)
    sentences = [
        f"Subcommunities were estimated from {len(model.sample_ids):,} samples and "
        f"{len(model.feature_ids):,} features ({depth}) by "
        f"{_model_sentence(model)}, using q2-ltnlda {__version__}.",
        _strays_sentence(model),
        _division_sentences(model),
        model.how_chosen,
        _merging_sentence(model),
        *_change_sentences(model),
        _weight_sentence(model),
        _reduction_sentence(model),
        *search_sentences,
        _interval_sentence(model),
        _replication_sentence(model),
        _kinds_sentence(model),
        _minor_sentences(model),
    ]
    return " ".join(sentence for sentence in sentences if sentence)
