"""Microbial subcommunities with LTN-LDA, as a QIIME 2 plugin and a library.

The library needs no QIIME 2: tables and trees in, tables out. Start with ``analyze``.
"""

from typing import TYPE_CHECKING

from .offering import offered_lazily

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .api import (
        analyze,
        assign_reads,
        associate,
        associate_measurements,
        associate_members,
        choose_k_c,
        coarsen,
        correct_batches,
        fit_lda,
        fit_ltnlda,
        match_subcommunities,
        minor_abundance,
        model_from_compositions,
        perplexity,
        predict,
        predict_intervals,
        read_compositions,
        read_profiles,
        sample_fit,
        track,
        tree_from_taxonomy,
    )
    from .core import InputError, InputPolicy, LTNLDAWarning, Priors, Schedule
    from .results import Model, Perplexity, Tuning, matched_distance
    from .sampler import Simulation, simulate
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
    "analyze",
    "assign_reads",
    "associate",
    "associate_measurements",
    "associate_members",
    "choose_k_c",
    "coarsen",
    "correct_batches",
    "fit_lda",
    "fit_ltnlda",
    "match_subcommunities",
    "matched_distance",
    "minor_abundance",
    "model_from_compositions",
    "perplexity",
    "predict",
    "predict_intervals",
    "read_compositions",
    "read_profiles",
    "sample_fit",
    "simulate",
    "track",
    "tree_from_taxonomy",
]
