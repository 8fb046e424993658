"""Trees, settings, messages, seeds and the machine."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from . import heterogeneity, seeds, settings
    from .ambient import current_analysis, is_news, part, shared, unplanned_part, whole_analysis
    from .heterogeneity import (
        BLOCK,
        BLOCK_SCALE,
        DIAGONAL,
        DIRICHLET_TREE,
        EDGE_PROBABILITY,
        KINDS,
        LOG_DISPERSION_RANGE,
        NEED_WHOLE_READS,
        NONE,
        TYPICAL_BETA_VARIANCE,
        WITH_THRESHOLD,
        block_degrees,
        require_small_block,
        split_concentration,
    )
    from .jobs import Report, Result, blocks_of, count_threads, ignore_progress, run_jobs
    from .memory import collector_paused, require_memory
    from .problems import InputError, LTNLDAWarning, Notice, naming_memory, some_of, warn_of
    from .progress import above_bar
    from .seeds import Purpose, Seed, generator, settle_seed
    from .settings import (
        ABUNDANCE_PRIOR,
        ALL,
        APPLYING,
        AUTO,
        CRITERIA,
        DEFAULT_C,
        INTERVALS,
        MOST_DRAWS,
        MOST_LEARNING_SAMPLES,
        PERPLEXITY,
        PG_METHODS,
        POSTERIOR,
        PREDICTION,
        REPLICATION,
        RESAMPLED,
        TUNING,
        GivenPriors,
        InputPolicy,
        Priors,
        Schedule,
        given_priors,
        require_choice,
        require_effective_reads,
        require_whole,
        settle_priors,
    )
    from .sums import add_up, indicator, variation_between
    from .tree import LEARNT_C, BinaryTree, branch_totals, clade_numbers, clades_below, quoted_label
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
