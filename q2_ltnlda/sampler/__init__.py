"""LTN-LDA without QIIME 2: tables and trees in, tables out."""

from .api.association import associate
from .api.batches import correct_batches
from .api.fit import fit_lda, fit_ltnlda
from .api.held_out import assign_reads, perplexity, predict, predict_intervals
from .api.levels import coarsen
from .api.members import associate_members
from .api.profiles import read_compositions, read_profiles
from .api.published import model_from_compositions, sample_fit
from .api.taxonomy import tree_from_taxonomy
from .api.tuning import choose_k_c
from .problems import InputError, LTNLDAWarning
from .results.held_out import Perplexity
from .results.labels import matched_distance
from .results.model import Model
from .results.tuning import Tuning
from .settings import InputPolicy, Priors, Schedule
from .simulation.studies import Simulation, simulate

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
