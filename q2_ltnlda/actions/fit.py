"""Fit a model to a study."""

from pathlib import Path
from typing import Optional, Union

import biom
from q2_types.tree import NewickFormat
from qiime2 import Metadata, MetadataColumn

from .. import api
from ..core import ALL, DEFAULT_C, DIAGONAL, PG_METHODS, InputPolicy, Priors, Schedule, given_priors
from ..data import CountTable
from ..framework import Seed, prominent_warnings, settle_seed, settle_threads
from ..results import Model
from .lineages import lineages_in
from .outputs import as_biom


def fit_ltnlda(
    table: CountTable,
    # Not a TreeNode: that view turns the underscores of unquoted tips into spaces.
    phylogeny: NewickFormat,
    k: int,
    c: Union[int, str] = DEFAULT_C,
    reduce_k: bool = False,
    missing_features: str = InputPolicy.missing_features,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = Schedule.burn_in,
    draws: int = Schedule.draws,
    thin: Optional[int] = Schedule.thin,
    chains: int = Schedule.chains,
    starts: int = Schedule.starts,
    alpha: Optional[float] = None,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: Optional[float] = None,
    heterogeneity: str = DIAGONAL,
    pg_method: str = PG_METHODS[0],
    random_seed: Seed = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = ALL,
    check_replication: bool = False,
    groups: MetadataColumn = None,
    taxonomy: Metadata = None,
    how_chosen: Optional[str] = None,
    batches: MetadataColumn = None,
    unclassified_features: str = InputPolicy.unclassified_features,
) -> (biom.Table, biom.Table, Model):  # type: ignore[syntax]
    with prominent_warnings():
        model = api.fit_ltnlda(
            table,
            Path(str(phylogeny)),
            k,
            c,
            priors=given_priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
            schedule=Schedule(burn_in, draws, thin, chains, starts),
            policy=InputPolicy(missing_features, fractional_counts, unclassified_features),
            heterogeneity=heterogeneity,
            pg_method=pg_method,
            reduce_k=reduce_k,
            random_seed=settle_seed(random_seed),
            n_threads=settle_threads(n_threads),
            progress=True,
            effective_reads=effective_reads,
            check_replication=check_replication,
            groups=None if groups is None else groups.to_series(),
            taxonomy=lineages_in(taxonomy),
            how_chosen=how_chosen,
            batches=None if batches is None else batches.to_series(),
        )
    return as_biom(model.abundance), as_biom(model.composition), model


def fit_lda(
    table: CountTable,
    k: int,
    reduce_k: bool = False,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = Schedule.burn_in,
    draws: int = Schedule.draws,
    thin: Optional[int] = Schedule.thin,
    chains: int = Schedule.chains,
    starts: int = Schedule.starts,
    alpha: Optional[float] = None,
    random_seed: Seed = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = ALL,
    check_replication: bool = False,
    groups: MetadataColumn = None,
    batches: MetadataColumn = None,
    unclassified_features: str = InputPolicy.unclassified_features,
) -> (biom.Table, biom.Table, Model):  # type: ignore[syntax]
    with prominent_warnings():
        model = api.fit_lda(
            table,
            k,
            alpha=alpha,
            schedule=Schedule(burn_in, draws, thin, chains, starts),
            policy=InputPolicy(
                fractional_counts=fractional_counts, unclassified_features=unclassified_features
            ),
            reduce_k=reduce_k,
            random_seed=settle_seed(random_seed),
            n_threads=settle_threads(n_threads),
            progress=True,
            effective_reads=effective_reads,
            check_replication=check_replication,
            groups=None if groups is None else groups.to_series(),
            batches=None if batches is None else batches.to_series(),
        )
    return as_biom(model.abundance), as_biom(model.composition), model
