"""Taxa that fill samples on their own, as Lactobacillus species do in the vagina."""

import numpy as np

from ..thresholds import DOMINATED_SAMPLES, NEARLY_ALL


def is_dominant(shares: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """Judge each column of a table of samples' shares."""
    fills = shares >= NEARLY_ALL
    in_several = np.array([len(set(subject[column])) > 1 for column in fills.T], dtype=bool)
    return np.asarray(in_several & (fills.mean(axis=0) >= DOMINATED_SAMPLES))
