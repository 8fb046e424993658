"""Minor subcommunities: sets of rare taxa that move together beyond the subcommunities."""

from dataclasses import dataclass

import numpy as np

OTHER = "other"


@dataclass(frozen=True, eq=False)
class MinorSets:
    """What a search for minor subcommunities found. They are numbered from the clearest.

    Attributes
    ----------
    feature : ndarray of int, (features,)
        The members' features, as places in ``Model.feature_ids``.
    taxon : ndarray of int, (features,)
        The member that each belongs to: a genus or, where there is no name, one feature.
    member_of : ndarray of int, (taxa,)
        Each member's minor subcommunity, from 0.
    share : ndarray, (features,)
        Of the average sample.
    correlation : ndarray, (taxa,)
        Each member's mean rank correlation with its fellows, beyond what was allowed for.
    is_too_small : bool
        Whether the study had too few subjects or samples to be searched.
    """

    feature: np.ndarray
    taxon: np.ndarray
    member_of: np.ndarray
    share: np.ndarray
    correlation: np.ndarray
    is_too_small: bool = False

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(f"minor-{number + 1}" for number in range(self.member_of.max(initial=-1) + 1))

    @property
    def set_of_feature(self) -> np.ndarray:
        return np.asarray(self.member_of[self.taxon])


def no_minor_sets(is_too_small: bool = False) -> MinorSets:
    places = np.zeros(0, np.int64)
    return MinorSets(places, places, places, np.zeros(0), np.zeros(0), is_too_small)
