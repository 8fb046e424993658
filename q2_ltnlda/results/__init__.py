"""What is stored."""

from typing import TYPE_CHECKING

from ..offering import offered_lazily

if TYPE_CHECKING:
    from . import verdicts
    from .batches import between_batches, is_found
    from .components import (
        GROUP,
        LOCAL,
        OPTIONAL_PARAMETERS,
        SHARED_PARAMETERS,
        SINGLE,
        STANDINGS,
        Batches,
        ChainRecord,
        Climb,
        Division,
        Estimate,
        Nesting,
        Parts,
        Reduction,
        ReplicationRecord,
        Rival,
        Subjects,
        TreeParameters,
        certain_estimate,
        part_of,
    )
    from .fit_settings import GIVEN, MODE, SAMPLED, FitSettings
    from .held_out import (
        ATYPICAL,
        ATYPICAL_SHARE,
        FIT_COLUMNS,
        MATCHES,
        MEMBERS_OF,
        PERPLEXITY_COLUMNS,
        READS,
        RENAMED_SHARE,
        TOLERANCE,
        TYPICAL,
        VERDICTS,
        WITH_RELATIVES,
        Perplexity,
        SampleFit,
        is_typical,
    )
    from .intervals import (
        ERROR_DRAWS,
        Members,
        angle,
        bounds,
        is_certain,
        member_variance,
        noise_of_reads,
        reads_worth,
        typical_variance,
        variance_of,
    )
    from .labels import (
        SAME_OVERALL,
        SAME_SUBCOMMUNITY,
        Solution,
        differences,
        group_by_mode,
        match,
        match_abundances,
        matched_distance,
        total_variation,
    )
    from .levels import levels_of, members_of
    from .minor import OTHER, MinorSets, no_minor_sets
    from .model import Model, subcommunity_ids
    from .sample_counts import DividedReads, SampleCounts
    from .tuning import (
        LDA,
        LTN_LDA,
        TUNING_COLUMNS,
        Recommendation,
        TrialReplication,
        TrialScore,
        Tuning,
        TuningPartition,
        TuningSettings,
    )
    from .verdicts import (
        ABOUT_RESULT,
        ABUNDANCE_FLOOR,
        CONVERGED_SHARE,
        LEAST_ESS,
        MONTE_CARLO_ERROR,
        MOST_RHAT,
        STEADY_SHARE,
        converged_share,
        share_passing,
        steady_share,
    )
else:
    __getattr__, __dir__ = offered_lazily(__name__, __file__)
