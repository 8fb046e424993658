"""The public functions, which check their input once. ``q2_ltnlda`` offers them."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .analysis import analyze, options_of_fit, require_batches, seed_from, share_of_choosing
    from .association import associate
    from .batches import correct_batches
    from .fit import fit_lda, fit_ltnlda
    from .held_out import assign_reads, perplexity, predict, predict_as_fitted, predict_intervals
    from .levels import coarsen
    from .matching import match_subcommunities
    from .measurements import associate_measurements
    from .members import associate_members
    from .minor import minor_abundance
    from .profiles import read_compositions, read_profiles
    from .published import judged, model_from_compositions, sample_fit
    from .taxonomy import tree_from_taxonomy
    from .tracking import track
    from .tuning import choose_k_c, score_partition
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
