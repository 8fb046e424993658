"""Choose K and C."""

from dataclasses import replace
from pathlib import Path
from typing import Optional, Union

from q2_types.tree import NewickFormat
from qiime2 import Metadata, MetadataColumn

from .. import api
from ..analysis import DEFAULT_FOLDS, collate
from ..api import score_partition as score_some
from ..core import AUTO, TUNING, InputPolicy, Priors, given_priors
from ..data import CountTable
from ..framework import Seed, announce, prominent_warnings, settle_seed, settle_threads
from ..results import Tuning, TuningPartition
from .lineages import lineages_in


def choose_k_c(
    table: CountTable,
    phylogeny: NewickFormat,
    # None for the default grid too, because Galaxy does not prefill a list.
    k_values: Optional[list[int]] = None,
    c_values: Optional[list[int]] = None,
    folds: int = DEFAULT_FOLDS,
    groups: MetadataColumn = None,
    missing_features: str = InputPolicy.missing_features,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = TUNING.burn_in,
    draws: int = TUNING.draws,
    thin: Optional[int] = TUNING.thin,
    starts: int = TUNING.starts,
    alpha: Optional[float] = None,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: Optional[float] = None,
    random_seed: Seed = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = AUTO,
    criterion: str = AUTO,
    taxonomy: Metadata = None,
    unclassified_features: str = InputPolicy.unclassified_features,
) -> Tuning:
    with prominent_warnings():
        tuning = api.choose_k_c(
            table,
            Path(str(phylogeny)),
            # A form that was left blank may give an empty list.
            k_values or None,
            c_values or None,
            folds=folds,
            groups=None if groups is None else groups.to_series(),
            priors=given_priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
            schedule=replace(TUNING, burn_in=burn_in, draws=draws, thin=thin, starts=starts),
            policy=InputPolicy(missing_features, fractional_counts, unclassified_features),
            random_seed=settle_seed(random_seed),
            n_threads=settle_threads(n_threads),
            progress=True,
            effective_reads=effective_reads,
            criterion=criterion,
            taxonomy=lineages_in(taxonomy),
        )
    return announced(tuning)


def score_partition(
    table: CountTable,
    phylogeny: NewickFormat,
    partition: int,
    num_partitions: int,
    random_seed: int,
    k_values: Optional[list[int]] = None,
    c_values: Optional[list[int]] = None,
    folds: int = DEFAULT_FOLDS,
    groups: MetadataColumn = None,
    missing_features: str = InputPolicy.missing_features,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = TUNING.burn_in,
    draws: int = TUNING.draws,
    thin: Optional[int] = TUNING.thin,
    starts: int = TUNING.starts,
    alpha: Optional[float] = None,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: Optional[float] = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = AUTO,
    criterion: str = AUTO,
    taxonomy: Metadata = None,
    unclassified_features: str = InputPolicy.unclassified_features,
) -> TuningPartition:
    with prominent_warnings():
        return score_some(
            table,
            Path(str(phylogeny)),
            partition,
            num_partitions,
            k_values or None,
            c_values or None,
            folds=folds,
            groups=None if groups is None else groups.to_series(),
            priors=given_priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
            schedule=replace(TUNING, burn_in=burn_in, draws=draws, thin=thin, starts=starts),
            policy=InputPolicy(missing_features, fractional_counts, unclassified_features),
            random_seed=random_seed,
            n_threads=settle_threads(n_threads),
            progress=True,
            effective_reads=effective_reads,
            criterion=criterion,
            taxonomy=lineages_in(taxonomy),
        )


def collate_partitions(partitions: TuningPartition) -> Tuning:
    # A list arrives: QIIME 2 wants the view of its members.
    with prominent_warnings():
        return announced(collate(partitions))  # type: ignore[arg-type]


def announced(tuning: Tuning) -> Tuning:
    choice = tuning.recommendation
    announce(f"{choice.headline}. {choice.reason} {choice.about_reads}")
    return tuning
