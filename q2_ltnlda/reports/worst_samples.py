"""The samples of a study that its own model describes worst."""

from typing import Any

import numpy as np

from ..sampler.results.held_out import ATYPICAL, TYPICAL, is_typical
from ..sampler.results.model import Model

_MOST_LISTED = 10


def worst_described(model: Model) -> dict[str, Any]:
    if (explained := model.sample_explained) is None:
        return {}
    verdicts = np.where(is_typical(explained, model.sample_reads, model.line), TYPICAL, ATYPICAL)
    leader = model.abundance_estimate.mean.argmax(axis=1)
    return {
        "atypical": int((verdicts == ATYPICAL).sum()),
        "median": float(np.median(explained)),
        "samples": [
            {
                "id": model.sample_ids[at],
                "explained": explained[at],
                "verdict": verdicts[at],
                "leader": leader[at],
            }
            for at in np.argsort(explained, kind="stable")[:_MOST_LISTED]
        ],
    }
