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
    least = max(amounts.max() / 10, 0)
    return [index for index in order.tolist() if amounts[index] > least]


def _reason(
    unseen_ids: list[str],
    unseen_shares: np.ndarray,
    known_ids: tuple[str, ...],
    known_shares: np.ndarray,
    clade: np.ndarray,
    expected: np.ndarray,
) -> str:
    """Name one sample's largest unseen features, and clades of more than the ``expected`` share."""
    observed = np.bincount(clade, weights=known_shares, minlength=len(expected))
    excess = observed - TOLERANCE * expected
    sentences = []
    for cause in _largest(np.concatenate([unseen_shares, excess])):
        if cause < len(unseen_ids):
            name = finest_name(unseen_ids[cause])
            sentences.append(
                f"It has {percent(unseen_shares[cause])} {name}, which the model lacks."
            )
        else:
            excessive = cause - len(unseen_ids)
            name = finest_name(known_ids[np.argmax(known_shares * (clade == excessive))])
            sentences.append(
                f"It has {percent(observed[excessive])} {name}, "
                f"where the model expects {percent(expected[excessive])}."
            )
    return " ".join(sentences) or "It has too few reads to judge."


def reasons_for(table: CountTable, model: Model, is_atypical: np.ndarray) -> tuple[str, ...]:
    """The table has the model's names, as far as it can. A typical sample gets no text."""
    clade, composition = Learnt.of(model).by_clade()
    rows = np.flatnonzero(is_atypical)
    reasons = [""] * len(is_atypical)
    if not len(rows):
        return tuple(reasons)
    unseen_ids = sorted(set(table.feature_ids) - set(model.feature_ids))
    unseen = over_features(table, tuple(unseen_ids))[rows]
    known = over_features(table, model.feature_ids)[rows]
    abundance = abundance_under(composition, lightened(add_up(known, clade)))
    for place, (row, reads) in enumerate(zip(rows, table.sample_reads[rows])):
        known_shares = known[place].toarray()[0] / max(reads, 1)
        reasons[row] = _reason(
            unseen_ids=unseen_ids,
            unseen_shares=unseen[place].toarray()[0] / max(reads, 1),
            known_ids=model.feature_ids,
            known_shares=known_shares,
            clade=clade,
            expected=known_shares.sum() * composition @ abundance[place],
        )
    return tuple(reasons)
