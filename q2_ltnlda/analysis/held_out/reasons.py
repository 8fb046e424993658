"""Say why a model does not describe a sample."""

from __future__ import annotations

import numpy as np

from ...core import add_up
from ...data import CountTable, finest_name, percent
from ...results import TOLERANCE, Model
from ...sampler import abundance_under, lightened
from ..fitting.learnt import Learnt
from .preparing import over_features

_MOST_NAMED = 3


def _largest(amounts: np.ndarray) -> list[int]:
    """A cause that is small beside the largest only distracts."""
    order = np.argsort(-amounts, kind="stable")[:_MOST_NAMED]
    return [at for at in order.tolist() if amounts[at] > max(amounts.max() / 10, 0)]


def reasons_for(table: CountTable, model: Model, is_atypical: np.ndarray) -> tuple[str, ...]:
    """The table has the model's names, as far as it can. A typical sample gets no text."""
    clade, composition = Learnt.of(model).by_clade()
    rows, reasons = np.flatnonzero(is_atypical), [""] * len(is_atypical)
    if not len(rows):
        return tuple(reasons)
    strangers = sorted(set(table.feature_ids) - set(model.feature_ids))
    unseen, known = (over_features(table, tuple(it))[rows] for it in (strangers, model.feature_ids))
    abundance = abundance_under(composition, lightened(add_up(known, clade)))
    for at, (row, reads) in enumerate(zip(rows, table.sample_reads[rows])):
        lacking, own = (it[at].toarray()[0] / max(reads, 1) for it in (unseen, known))
        seen = np.bincount(clade, own, len(composition))
        expected = own.sum() * composition @ abundance[at]
        causes = []
        for cause in _largest(np.concatenate([lacking, seen - TOLERANCE * expected])):
            if cause < len(lacking):
                name, share = finest_name(strangers[cause]), percent(lacking[cause])
                causes.append(f"It has {share} {name}, which the model lacks.")
            else:
                cause -= len(lacking)
                name = finest_name(model.feature_ids[np.argmax(own * (clade == cause))])
                shares = percent(seen[cause]), percent(expected[cause])
                causes.append(f"It has {shares[0]} {name}, where the model expects {shares[1]}.")
        reasons[row] = " ".join(causes) or "It has too few reads to judge."
    return tuple(reasons)
