"""The whole analysis, as a pipeline of the other actions."""

import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
import pandas as pd

from ..framework import announce, conclude, finished, pipeline, prominent_warnings
from ..reports.choice import how_chosen
from ..reports.first_screen import CLOSING_LINES
from ..sampler.api.preparing import preparing_once
from ..sampler.batches.suspicion import about_unnamed_batches
from ..sampler.inputs.batches import labels_of, read_batches
from ..sampler.inputs.metadata import frame_of
from ..sampler.inputs.subjects import about_ungrouped
from ..sampler.inputs.table import CountTable
from ..sampler.machine.progress import part
from ..sampler.problems import Notice, saying_once, times_warned, warn_of
from ..sampler.results.tuning import Tuning
from ..sampler.settings import AUTO, PERPLEXITY, InputPolicy, Priors, Schedule, given_priors
from ..sampler.tuning.grid import DEFAULT_FOLDS, DEFAULT_PARTITIONS
from ..types.formats import LTNLDAModelDirectoryFormat
from ..types.model_directory import read_notices
from .lineages import as_metadata
from .tuning import announced


def _warn(notices: Iterable[Notice]) -> None:
    with prominent_warnings():
        warn_of(notices)


def _about_batches(abundance: pd.DataFrame, metadata: pd.DataFrame, batches: Any) -> list[Notice]:
    given = None if batches is None else batches.to_series()
    return about_unnamed_batches(abundance, metadata, read_batches(abundance.index, given, "")[0])


def _seed_from(table: CountTable) -> int:
    # The same when a run is resumed, and when the samples are renamed or put in another order.
    seed = zlib.crc32(np.sort(table.counts.data).astype("<f8").tobytes()) % 2**31
    announce(f"No random seed was given. To repeat this run, use the seed {seed}.")
    return seed


def _share_of_choosing(criterion: str, samples: int) -> float:
    """Guess the share of the time that goes to the grid, for the progress bar."""
    return 0.7 if criterion == PERPLEXITY else 0.4 / (1 + samples / 20_000)


@pipeline
def analyze(
    ctx: Any,
    table: Any,
    phylogeny: Any,
    taxonomy: Any = None,
    metadata: Any = None,
    k_values: Optional[list[int]] = None,
    c_values: Optional[list[int]] = None,
    folds: int = DEFAULT_FOLDS,
    groups: Any = None,
    num_partitions: int = DEFAULT_PARTITIONS,
    missing_features: str = InputPolicy.missing_features,
    fractional_counts: str = InputPolicy.fractional_counts,
    burn_in: Optional[int] = None,
    draws: Optional[int] = None,
    thin: Optional[int] = None,
    chains: int = Schedule.chains,
    starts: Optional[int] = None,
    alpha: Optional[float] = None,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: Optional[float] = None,
    random_seed: Optional[int] = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = AUTO,
    criterion: str = AUTO,
    batches: Any = None,
    unclassified_features: str = InputPolicy.unclassified_features,
) -> tuple[Any, ...]:
    lengths = {"burn_in": burn_in, "draws": draws, "thin": thin, "starts": starts}
    shared = {
        "table": table,
        "phylogeny": phylogeny,
        **vars(InputPolicy(missing_features, fractional_counts, unclassified_features)),
        **given_priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
        **{name: value for name, value in lengths.items() if value is not None},
        "n_threads": n_threads,
        "groups": groups,
    }
    grid: dict[str, Any] = {"k_values": k_values, "c_values": c_values, "folds": folds}
    grid.update(effective_reads=effective_reads, criterion=criterion)

    def run(action: str, **arguments: Any) -> Any:
        return ctx.get_action("ltnlda", action)(**arguments)

    def choose_and_fit() -> tuple[Any, ...]:
        counts = table.view(CountTable)
        shared["random_seed"] = _seed_from(counts) if random_seed is None else random_seed
        if taxonomy is not None:
            shared["taxonomy"] = as_metadata(taxonomy.view(pd.Series), counts.feature_ids)
        if groups is None and metadata is not None:
            _warn(about_ungrouped(metadata.to_dataframe().reindex(list(counts.sample_ids))))
        if batches is not None:  # refused now, and not after the choice of K
            labels_of(counts.sample_ids, batches.to_series(), "batches")
        choosing, partitions = _share_of_choosing(criterion, len(counts.sample_ids)), []
        for number in range(1, num_partitions + 1):
            with part(choosing / num_partitions):
                place = {"partition": number, "num_partitions": num_partitions}
                partitions.append(run("score_partition", **place, **grid, **shared)[0])
        (tuning,) = run("collate_partitions", partitions=[*map(finished, partitions)])
        (tuning_plot,) = run("plot_tuning", tuning=tuning)
        # What steps say on parsl's workers does not reach the user, so it is said here.
        tuned = announced(tuning.view(Tuning))
        _warn(tuned.notices)
        choice = tuned.recommendation
        limit = choice.effective_reads or effective_reads
        chosen = {"k": choice.k, "c": choice.c, "effective_reads": limit}
        chosen.update(how_chosen=how_chosen(tuned), batches=batches)
        with part(0.9 - choosing):
            fitted = run("fit_ltnlda", **chosen, chains=chains, check_replication=True, **shared)
        return *fitted, tuning, tuning_plot

    with part(), saying_once():
        # The table is let go before the summary reads the model.
        with preparing_once():
            abundance, composition, model, tuning, tuning_plot = choose_and_fit()
        _warn(read_notices(Path(str(model.view(LTNLDAModelDirectoryFormat)))))
        if metadata is not None:
            _warn(_about_batches(abundance.view(pd.DataFrame), frame_of(metadata), batches))
        (summary,) = run("summarize", model=model, taxonomy=taxonomy, metadata=metadata)
        warned = times_warned()
    page = Path(finished(summary).get_index_paths(relative=False)["html"])
    found, next_step = page.with_name(CLOSING_LINES).read_text("utf-8").split("\n\n", 1)
    conclude(found, next_step, warned)
    return abundance, composition, model, tuning, tuning_plot, summary
