"""The paper's models: draw from them, or climb to their mode.

The library was released under this name, so the names in ``__all__`` are forwarded to it. That is
the one import that runs upwards.
"""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .. import (
        InputError,
        InputPolicy,
        LTNLDAWarning,
        Model,
        Perplexity,
        Priors,
        Schedule,
        Tuning,
        assign_reads,
        associate,
        associate_members,
        choose_k_c,
        coarsen,
        correct_batches,
        fit_lda,
        fit_ltnlda,
        matched_distance,
        model_from_compositions,
        perplexity,
        predict,
        predict_intervals,
        read_compositions,
        read_profiles,
        sample_fit,
        tree_from_taxonomy,
    )
    from .kernels.cells import lay_out_cells
    from .kernels.compiling import is_cached
    from .kernels.lanes import LANES, ROW, round_up, zeros
    from .kernels.layout import Layout, TreeLayout, lay_out
    from .kernels.pairs import count_pairs
    from .kernels.ranking import centre_ranks
    from .models.base import Execution, Means, Sampler
    from .models.choice import TREE_SAMPLERS, new_sampler
    from .models.exact_polya_gamma import SECONDS_PER_READ
    from .models.lda import LDASampler
    from .models.on_tree import TreeSampler
    from .search.clades import Clades, clade_of_features, in_clades, leading_clades, lightened
    from .search.climbing import climb, reach_mode, settle, start_at
    from .search.merging import MERGE_RULE, find_mergers
    from .search.modes import (
        SWEEPS_PER_QUICK_START,
        SWEEPS_PER_START,
        find_start,
        start_at_quick_fit,
    )
    from .search.quick import (
        QuickFit,
        abundance_under,
        abundances_under,
        climbed,
        composition_under,
        descend,
        log_likelihood,
    )
    from .search.reduction import reduce_k, redundant_pairs, starts_per_k
    from .simulation.studies import Simulation, simulate
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)

__all__ = [
    "InputError",
    "InputPolicy",
    "LTNLDAWarning",
    "Model",
    "Perplexity",
    "Priors",
    "Schedule",
    "Simulation",
    "Tuning",
    "assign_reads",
    "associate",
    "associate_members",
    "choose_k_c",
    "coarsen",
    "correct_batches",
    "fit_lda",
    "fit_ltnlda",
    "matched_distance",
    "model_from_compositions",
    "perplexity",
    "predict",
    "predict_intervals",
    "read_compositions",
    "read_profiles",
    "sample_fit",
    "simulate",
    "tree_from_taxonomy",
]
