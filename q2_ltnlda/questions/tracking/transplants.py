"""Divide a recipient's later samples into the donor's, their own and neither."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, special

from ...core import indicator
from .dividing import Divider
from .visits import Visits

FROM_DONOR = "from-donor"
FROM_SELF = "from-self"
FROM_NEITHER = "from-neither"
FROM_UNRELATED = "from-unrelated-donor"
SOURCES = (FROM_DONOR, FROM_SELF, FROM_NEITHER, FROM_UNRELATED)
# Above about this share, a feature's ups and downs in a host outweigh the noise of its reads. So it
# counts for no more than one of this size, and many small features outvote one bloom.
_COMMON_SHARE = 0.003
# A source's samples miss some of its microbes. So this much of it is taken to be like the others.
MISSED_IN_SOURCE = 0.2
# That a sample lacks a rarer feature says next to nothing.
_TRACE = 2e-5
_STEPS = 20
# Of the other subjects' mean, for the features that no source has.
_UNSEEN = 1e-3
# Bounds the cost.
MOST_UNRELATED = 8
# Donors are told from strangers if they get this many times as much, and beyond this chance.
_TIMES_AS_MUCH = 2
_BY_CHANCE = 0.05
# Keeps an absent source from dividing by zero.
_TINY = 1e-30


class Transplants(NamedTuple):
    """The tables have a row for each later sample of a recipient, and the columns ``SOURCES``."""

    whole: pd.DataFrame
    within: dict[str, pd.DataFrame]  # by subcommunity, as shares of the whole sample
    is_clear: bool  # whether donors get clearly more than unrelated ones


def _tells_donors_apart(by_recipient: pd.DataFrame, places: pd.Series) -> bool:
    """A donor's place is the share of unrelated ones that get less. By chance it is a half."""
    means = by_recipient.mean()
    places = places.dropna()
    # No variance of a place is larger than that of a coin.
    z = (2 * places - 1).sum() / np.sqrt(max(len(places), 1))
    is_large = means[FROM_DONOR] >= _TIMES_AS_MUCH * means[FROM_UNRELATED]
    return bool(is_large and special.ndtr(-z) <= _BY_CHANCE)


def _attributed(samples: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """Fit each sample as a mixture of each set of sources, by negative binomial quasi-likelihood.

    ``sources`` are sets, 3, features. This gives each source's part in each of a sample's features:
    sets, samples, 3, features.
    """
    by_feature = sources.swapaxes(1, 2)
    weights = np.full((len(sources), len(samples), 3), 1 / 3, np.float32)
    for _ in range(_STEPS):
        expected = weights @ sources + _TINY
        trust = 1 / (1 + expected / _COMMON_SHARE)
        weights *= ((trust * samples / expected) @ by_feature) / (trust @ by_feature + _TINY)
    parts = weights[..., None] * sources[:, None]
    return np.asarray(parts / (parts.sum(axis=2, keepdims=True) + _TINY))


class _Profiles:
    """Each subject's mean sample: as a donor, at the baseline, and with no one else's microbes."""

    def __init__(self, visits: Visits, divider: Divider) -> None:
        samples = visits.samples
        self.subjects = pd.Index(samples["subject"].unique())
        baseline = visits.dated[visits.dated["is_baseline"]]
        is_untouched = samples["donor"].isna() | samples.index.isin(baseline.index)

        def means(chosen: pd.DataFrame) -> sparse.csr_matrix:
            members = indicator(self.subjects.get_indexer(chosen["subject"]), len(self.subjects))
            sums = members @ divider.shares[divider.rows(chosen.index)]
            return sums.multiply(1 / members.getnnz(axis=1).clip(1)[:, None]).tocsr()

        self.as_donor = means(samples)
        self.at_baseline = means(baseline)
        self.untouched = means(samples[is_untouched])
        self._of_all = np.asarray(self.untouched.sum(axis=0)).ravel()
        self._donors = np.unique(self.subjects.get_indexer(samples["donor"].dropna()))

    def unrelated(self, recipient: int, own_donors: np.ndarray) -> np.ndarray:
        """Give other donors or, if there are none, any other subjects."""
        related = [recipient, *own_donors]
        others = np.setdiff1d(self._donors, related)
        if not len(others):
            others = np.setdiff1d(np.flatnonzero(self.untouched.getnnz(axis=1)), related)
        return np.roll(others, -recipient)[:MOST_UNRELATED]

    def sources(self, recipient: int, donor: int, unrelated: np.ndarray) -> np.ndarray:
        """Give the sources with the donor, and then with each unrelated one in its place."""
        own = self.at_baseline[recipient].toarray().ravel()
        of_pair = np.asarray(self.untouched[[recipient, donor]].sum(axis=0)).ravel()
        givers = self.as_donor[[donor, *unrelated]].toarray()
        others = np.tile(self._of_all - of_pair, (len(givers), 1))
        others[1:] -= self.untouched[unrelated].toarray()
        others = others.clip(0) / others.sum(axis=1, keepdims=True).clip(1)
        others += _UNSEEN / len(own)
        seen = givers, np.broadcast_to(own, givers.shape)
        filled = [
            (1 - MISSED_IN_SOURCE) * source + MISSED_IN_SOURCE * others * source.any()
            for source in seen
        ]
        return np.stack([*filled, others], axis=1)


def _parts_by_cell(shares: sparse.csr_matrix, sources: np.ndarray) -> tuple[np.ndarray, float]:
    """Give each cell's parts in ``SOURCES``, and the donor's place among the unrelated ones."""
    features = np.union1d(shares.indices, np.flatnonzero(sources.max(axis=(0, 1)) > _TRACE))
    samples = shares[:, features].toarray().astype(np.float32)
    parts = _attributed(samples, sources[..., features].astype(np.float32))
    sample = np.repeat(np.arange(len(samples)), np.diff(shares.indptr))
    by_cell = parts[:, sample, :, np.searchsorted(features, shares.indices)]  # cells, sets, 3
    if len(sources) == 1:
        return np.column_stack([by_cell[:, 0], np.full(len(sample), np.nan)]), np.nan
    of_givers = shares.data @ by_cell[..., 0]
    place = (np.sign(of_givers[0] - of_givers[1:]).mean() + 1) / 2
    return np.column_stack([by_cell[:, 0], by_cell[:, 1:, 0].mean(axis=1)]), float(place)


def divide_transplants(visits: Visits, divider: Divider, ids: pd.Index) -> Transplants | None:
    """``ids`` are the subcommunities'. None if no recipient has a sample after the baseline."""
    dated = visits.dated
    later = dated[~dated["is_baseline"] & dated["donor"].notna()]
    if later.empty:
        return None
    profiles = _Profiles(visits, divider)
    blocks, in_order, places = [], [], []
    for (subject, donor), samples in later.groupby(["subject", "donor"], sort=False):
        recipient = profiles.subjects.get_loc(subject)
        own_donors = profiles.subjects.get_indexer(later.loc[later["subject"] == subject, "donor"])
        unrelated = profiles.unrelated(recipient, own_donors)
        sources = profiles.sources(recipient, profiles.subjects.get_loc(donor), unrelated)
        parts, place = _parts_by_cell(divider.shares[divider.rows(samples.index)], sources)
        blocks.append(parts)
        in_order.extend(samples.index)
        places.append((subject, place))

    rows = divider.rows(pd.Index(in_order))
    parts = np.vstack(blocks)
    shares = divider.shares[rows]

    def added_up(by_cell: np.ndarray) -> pd.DataFrame:
        sums = np.add.reduceat(by_cell[:, None] * parts, shares.indptr[:-1])
        return pd.DataFrame(sums.clip(0, 1), in_order, list(SOURCES))

    divided = divider.divide(rows)
    within = {
        name: added_up(divided.members(row).data).mul(divider.abundance[rows, row], axis=0)
        for row, name in enumerate(ids)
    }
    place_of_donor = pd.DataFrame(places).groupby(0)[1].mean()
    whole = added_up(shares.data)
    is_clear = _tells_donors_apart(whole.groupby(later["subject"]).mean(), place_of_donor)
    return Transplants(whole, within, is_clear)
