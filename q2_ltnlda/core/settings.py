"""The settings of a fit, checked when they are made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Optional, Union

from .problems import InputError

DEFAULT_C = 5
PG_METHODS = ("fast", "exact")
MISSING_FEATURES = ("error", "drop")
UNCLASSIFIED_FEATURES = ("drop", "keep")
FRACTIONAL_COUNTS = ("error", "round")
AUTO, ALL = "auto", "all"
PREDICTION, PERPLEXITY, REPLICATION = "prediction", "perplexity", "replication"
CRITERIA = (AUTO, PREDICTION, REPLICATION, PERPLEXITY)
POSTERIOR, RESAMPLED = INTERVALS = ("posterior", "resampled")
# Subcommunities are known well by then, even a distinct one that leads in 1% of them.
# A larger study's other samples are only described.
MOST_LEARNING_SAMPLES = 4000


def require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"Set {name} to a whole number of at least {least}; it is {value!r}.")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"Set {name} to one of {', '.join(choices)}; it is {value!r}.")


def require_effective_reads(value: object) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (1 <= float(value) < math.inf if is_number else value in (AUTO, ALL)):  # type: ignore[arg-type]
        raise InputError(
            f"Set effective_reads to a number of at least 1, {AUTO} or {ALL}; it is {value!r}."
        )


@dataclass(frozen=True)
class Priors:
    """The priors of LTN-LDA. The defaults are the paper's.

    Attributes
    ----------
    alpha : float
        Dirichlet concentration of each sample's abundances.
    upper_shape, lower_shape : float
        Inverse-gamma shape of the variance at a node with at least ``c``
        leaves, and with fewer.
    variance_scale : float
        Inverse-gamma scale of every node's variance.
    mean_variance : float
        Variance of the normal prior on each node's mean log-odds.
    """

    alpha: float = 1.0
    upper_shape: float = 1e4
    lower_shape: float = 10.0
    variance_scale: float = 10.0
    mean_variance: float = 1.0

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"Set {field.name} to a number above 0; it is {value!r}.")


# The paper's priors suit 10,000 reads a sample. Beside a few hundred, they would spread every
# sample over all the subcommunities, and every subcommunity over all the tree.
WEIGHTED_PRIORS = Priors(alpha=0.5, mean_variance=4.0)
# Reads that a mode or a quick fit adds to each abundance of a sample. With more, every subcommunity
# seems to be in every sample; with fewer, a climb stops where it starts.
ABUNDANCE_PRIOR = 0.15
# A mode gives every subcommunity alpha reads of every sample, which adds up where there are many.
PRIORS_OF_MODE = replace(WEIGHTED_PRIORS, alpha=ABUNDANCE_PRIOR)
# Whole priors, or only those that are to differ from their defaults.
GivenPriors = Union[Priors, Mapping[str, Optional[float]], None]


def given_priors(*values: Optional[float]) -> dict[str, float]:
    """Name values that are in the order of ``Priors``, leaving out those that are None."""
    return {name: value for name, value in zip(vars(Priors()), values) if value is not None}


def settle_priors(
    given: GivenPriors, effective_reads: Optional[float], is_mode: bool = False
) -> Priors:
    if isinstance(given, Priors):
        return given
    if unknown := sorted(set(given or ()) - set(vars(Priors()))):
        raise InputError(f"Name priors from {', '.join(vars(Priors()))}; not {unknown[0]!r}.")
    changes = {name: value for name, value in (given or {}).items() if value is not None}
    with_limit = PRIORS_OF_MODE if is_mode else WEIGHTED_PRIORS
    return replace(Priors() if effective_reads is None else with_limit, **changes)


# By default a draw takes about this many updates of a pair or cell, within these bounds on thin.
_UPDATES_PER_DRAW = 4_000_000
LEAST_THIN = 16
MOST_THIN = 250
# One trajectory of weighted reads gives a nearly independent draw, so they need fewer sweeps.
_UPDATES_PER_WEIGHTED_DRAW = 2_000_000
LEAST_WEIGHTED_THIN = 12
MOST_DRAWS = 1000


@dataclass(frozen=True)
class Schedule:
    """How long to search and to sample. A sweep is one pass over the data.

    While ``burn_in``, ``draws`` and ``thin`` are all at their defaults, a fit adds draws until its
    abundances have converged, up to 1,000. The model stores the number that it took. If ``chains``
    is too, a fit whose intervals are resampled takes the posterior's mode in place of any draws.

    Attributes
    ----------
    burn_in : int, optional
        Sweeps that each chain drops before its first draw. By default, a
        quarter of the sweeps that follow.
    draws : int
        Draws that each chain keeps.
    thin : int, optional
        Sweeps per draw. By default, from 250 for a small table to 16 for a large one,
        or 12 with a limit on the reads.
    chains : int
        Independent chains.
    starts : int
        Candidate starts that each chain searches; 1 is one plain random start.
    """

    burn_in: Optional[int] = None
    draws: int = 125
    thin: Optional[int] = None
    chains: int = 4
    starts: int = 48

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                require_whole(field.name, value, int(field.name != "burn_in"))

    def for_size(self, updates_per_sweep: int, is_weighted: bool = False) -> "Schedule":
        """Fill in the defaults that depend on the size of the job."""
        updates = _UPDATES_PER_WEIGHTED_DRAW if is_weighted else _UPDATES_PER_DRAW
        least = LEAST_WEIGHTED_THIN if is_weighted else LEAST_THIN
        thin = self.thin or min(max(updates // updates_per_sweep, least), MOST_THIN)
        return replace(self, thin=thin, burn_in=replace(self, thin=thin).warm_up)

    @property
    def is_open_ended(self) -> bool:
        return (self.burn_in, self.draws, self.thin) == (None, Schedule.draws, None)

    @property
    def interval(self) -> int:
        return self.thin or LEAST_THIN

    @property
    def warm_up(self) -> int:
        return self.draws * self.interval // 4 if self.burn_in is None else self.burn_in

    @property
    def sweeps(self) -> int:
        return self.warm_up + self.draws * self.interval


# Applying a model, or scoring one fit of a grid, takes one chain and needs no intervals.
APPLYING = Schedule(draws=60, chains=1, starts=1)
TUNING = Schedule(burn_in=150, draws=100, thin=4, chains=1, starts=6)


@dataclass(frozen=True)
class InputPolicy:
    """What to do with input that cannot be fitted as it is.

    Attributes
    ----------
    missing_features : {'error', 'drop'}
        For features that are not tips of the tree.
    fractional_counts : {'error', 'round'}
        For counts that are not whole numbers.
    unclassified_features : {'drop', 'keep'}
        For a feature that gathers the reads which were given no domain.
    """

    missing_features: str = "error"
    fractional_counts: str = "error"
    unclassified_features: str = "drop"

    def __post_init__(self) -> None:
        require_choice("missing_features", self.missing_features, MISSING_FEATURES)
        require_choice("fractional_counts", self.fractional_counts, FRACTIONAL_COUNTS)
        require_choice("unclassified_features", self.unclassified_features, UNCLASSIFIED_FEATURES)
