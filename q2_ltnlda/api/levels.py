"""Go from a fitted model to a coarser level."""

from numbers import Integral

from ..analysis import at_level
from ..core import InputError, warn_of
from ..results import ABOUT_RESULT, Model


def coarsen(model: Model, k: int) -> Model:
    """Merge a model's subcommunities into fewer, by the nesting that it stores.

    Parameters
    ----------
    model : Model
    k : int
        From 1 to the model's number of subcommunities.

    Returns
    -------
    Model
        Each subcommunity is the sum of some of the given model's, and has intervals and a
        ``standing`` of its own. They are numbered anew, by falling abundance.

    Raises
    ------
    InputError
        If ``k`` is out of range, or the model is from a release that stored no nesting.

    Examples
    --------
    >>> from q2_ltnlda import Schedule, fit_ltnlda, simulate
    >>> study = simulate(k=3, samples=20, reads=1000, random_seed=1)
    >>> quick = Schedule(draws=50, thin=10, starts=4)
    >>> model = fit_ltnlda(study.table, study.tree, k=3, schedule=quick, random_seed=1)
    >>> coarsen(model, 2).abundance.shape
    (20, 2)
    """
    model.require_samples("coarsen")
    most = len(model.subcommunity_ids)
    if isinstance(k, bool) or not isinstance(k, Integral) or not 1 <= k <= most:
        raise InputError(
            f"Set k to a whole number from 1 to {most}, the model's number of subcommunities; "
            f"it is {k!r}."
        )
    if k == most:
        return model
    if model.nesting is None:
        raise InputError(
            "Run analyze or the fit again, and coarsen the new model: this one is from an earlier "
            "release, which stored neither how its subcommunities nest nor their sums' intervals."
        )
    coarse = at_level(model, int(k))
    warn_of(notice for notice in coarse.notices if notice.code in ABOUT_RESULT)
    return coarse
