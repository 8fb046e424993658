"""Decide whether to choose by replication or by perplexity."""

import numpy as np

from ..inputs.subjects import LEAST_SUBJECTS, LEAST_SUBJECTS_TO_HALVE
from ..inputs.wording import counted
from ..problems import InputError
from ..settings import AUTO, PERPLEXITY, REPLICATION

LEAST_SAMPLES = 30


def can_be_halved(samples: int, subjects: int) -> bool:
    return samples >= LEAST_SAMPLES and subjects >= LEAST_SUBJECTS


def settle_criterion(criterion: str, subject: np.ndarray) -> tuple[str, str]:
    """Give the criterion to use and, if that was left open, the reason for it."""
    samples, subjects = len(subject), int(subject.max()) + 1
    size = counted(samples, "sample") + f" of {counted(subjects, 'subject')}" * (subjects < samples)
    if criterion == REPLICATION and subjects < LEAST_SUBJECTS_TO_HALVE:
        raise InputError(
            f"Set criterion to {PERPLEXITY}, or use more subjects: {REPLICATION} needs at least "
            f"{LEAST_SUBJECTS_TO_HALVE}, to divide into halves, and the study has {size}."
        )
    if criterion != AUTO:
        return criterion, ""
    if can_be_halved(samples, subjects):
        return REPLICATION, f"The criterion is replication, since {size} are enough to halve."
    return PERPLEXITY, (
        f"The criterion is perplexity, since replication needs {LEAST_SAMPLES} samples of "
        f"{LEAST_SUBJECTS} subjects and the study has {size}."
    )
