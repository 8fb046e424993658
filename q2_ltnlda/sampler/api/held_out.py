"""Apply a model to samples that it was not fitted to."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..inputs.held_out import prepare_held_out
from ..machine.cores import count_threads
from ..results.held_out import Perplexity
from ..results.model import Model
from ..seeds import Seed, settle_seed
from ..settings import APPLYING, InputPolicy, Schedule


def perplexity(
    table: Any,
    model: Model,
    *,
    schedule: Schedule = APPLYING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> Perplexity:
    """Score a model by completing held-out samples, as in the paper's section S6.

    Each sample's reads are split at random into halves. Its abundances and
    log-odds are sampled from one half, and the other half is scored. Give
    models the same ``random_seed`` to score them on the same reads.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts. Features that the model has not seen are dropped.
    model : Model
    schedule : Schedule
        Its ``burn_in``, ``draws`` and ``thin`` are used.
    policy, random_seed, n_threads, progress
        As for ``fit_ltnlda``.

    Examples
    --------
    >>> from q2_ltnlda.sampler import fit_ltnlda, simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> model = fit_ltnlda(study.table[:18], study.tree, 2, schedule=Schedule(100, 50, 2, 1, 1))
    >>> perplexity(study.table[18:], model).overall < 49
    True
    """
    threads, seed = count_threads(n_threads), settle_seed(random_seed)
    held_out = prepare_held_out(table, model, policy)

    from ..held_out.applying import Application

    return Application(model, held_out, schedule, seed, threads, progress).score()


def predict(
    table: Any,
    model: Model,
    *,
    schedule: Schedule = APPLYING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> pd.DataFrame:
    """Estimate the abundances of a model's subcommunities in new samples.

    The parameters are those of ``perplexity``.

    Returns
    -------
    DataFrame
        Samples by subcommunities, which keep the model's IDs.
    """
    threads, seed = count_threads(n_threads), settle_seed(random_seed)
    held_out = prepare_held_out(table, model, policy)

    from ..held_out.applying import Application

    return Application(model, held_out, schedule, seed, threads, progress).predict()
