"""LTN-LDA without QIIME 2: tables and trees in, tables out."""

from .api import fit_ltnlda
from .matching import matched_distance
from .model import Model
from .problems import InputError, LTNLDAWarning
from .settings import InputPolicy, Priors, Schedule
from .simulation import Simulation, simulate

__all__ = [
    "InputError",
    "InputPolicy",
    "LTNLDAWarning",
    "Model",
    "Priors",
    "Schedule",
    "Simulation",
    "fit_ltnlda",
    "matched_distance",
    "simulate",
]
