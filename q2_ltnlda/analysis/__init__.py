"""From a study to a model, and from a model to other samples."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from .batches.correcting import corrected, find_correction
    from .batches.keeping import about_imbalance, require_categories, require_unconfounded
    from .batches.suspicion import about_contaminants, about_unnamed_batches, correlation_with_depth
    from .division.company import COMPONENTS
    from .division.genera import FILLS_A_SAMPLE
    from .division.learning import learn_division
    from .division.strays import without_strays
    from .fitting.fit import Job, fit_study
    from .fitting.misfit import about_misfit, called_for
    from .held_out.applying import Application
    from .held_out.assigning import Predict, abundance_of, divide_reads, subcommunity_labels
    from .held_out.judging import about_reasons, judge_samples
    from .held_out.match_notices import about_matches
    from .held_out.minor_shares import minor_shares
    from .held_out.preparing import over_features, prepare_held_out
    from .held_out.published import published_model
    from .held_out.translating import translate
    from .levels.coarsening import at_level
    from .minor.candidates import MOST_SHARE_OF_MINOR
    from .minor.describing import MinorSet, member_shares, minor_sets_of
    from .minor.finding import (
        CONFIRMING_LEVEL,
        LEAST_CORRELATION,
        LEAST_SAMPLES_FOR_MINOR,
        RECURRING,
        SPLITS_FOR_MINOR,
    )
    from .replication.kinds import COHERES, REPLICATES, STANDARD_ERRORS
    from .tuning.ceiling import most_k_to_try
    from .tuning.choosing import ABOUT_AS_WELL, LEAST_REPLICATION
    from .tuning.collating import collate
    from .tuning.cross_validation import CrossValidation
    from .tuning.grid import (
        DEFAULT_FOLDS,
        DEFAULT_K_VALUES,
        DEFAULT_PARTITIONS,
        MOST_K,
        assign_folds,
        default_c_values,
    )
    from .tuning.halves_grid import HalvesGrid
    from .tuning.how_chosen import FINER_WAS_PASSED_OVER, how_chosen
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
