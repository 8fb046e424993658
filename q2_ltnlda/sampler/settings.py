"""The settings of a fit, checked when they are made."""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real

from .problems import InputError

DEFAULT_C = 5
PG_METHODS = ("fast", "exact")
MISSING_FEATURES = ("error", "drop")
FRACTIONAL_COUNTS = ("error", "round")


def require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"Set {name} to a whole number of at least {least}; it is {value!r}.")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"Set {name} to one of {', '.join(choices)}; it is {value!r}.")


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


@dataclass(frozen=True)
class Schedule:
    """How long to sample.

    Attributes
    ----------
    burn_in : int
        Sweeps that each chain drops before its first draw.
    draws : int
        Draws that each chain keeps.
    thin : int
        Sweeps per draw.
    chains : int
        Independent chains.
    """

    burn_in: int = 5000
    draws: int = 250
    thin: int = 40
    chains: int = 4

    def __post_init__(self) -> None:
        for field in fields(self):
            require_whole(field.name, getattr(self, field.name), int(field.name != "burn_in"))

    @property
    def sweeps(self) -> int:
        return self.burn_in + self.draws * self.thin


@dataclass(frozen=True)
class InputPolicy:
    """What to do with input that cannot be fitted as it is.

    Attributes
    ----------
    missing_features : {'error', 'drop'}
        For features that are not tips of the tree.
    fractional_counts : {'error', 'round'}
        For counts that are not whole numbers.
    """

    missing_features: str = "error"
    fractional_counts: str = "error"

    def __post_init__(self) -> None:
        require_choice("missing_features", self.missing_features, MISSING_FEATURES)
        require_choice("fractional_counts", self.fractional_counts, FRACTIONAL_COUNTS)
