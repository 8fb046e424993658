"""The whole analysis, as a pipeline of the other actions."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Optional, Union

import pandas as pd

from ..analysis import DEFAULT_FOLDS, DEFAULT_PARTITIONS, about_unnamed_batches
from ..api import options_of_fit, require_batches, seed_from, share_of_choosing
from ..core import (
    AUTO,
    InputPolicy,
    Notice,
    Priors,
    Schedule,
    given_priors,
    part,
    warn_of,
    whole_analysis,
)
from ..data import CountTable, about_ungrouped, frame_of, read_batches
from ..framework import announce, conclude, finished, pipeline, prominent_warnings
from ..reports import CLOSING_LINES
from ..results import Tuning
from ..types.formats import LTNLDAModelDirectoryFormat
from ..types.model_directory import read_notices
from .lineages import as_metadata
from .tuning import announced

# Of the progress bar. The rest is the summary's.
_CHOOSING_AND_FITTING = 0.9


def _warn(notices: Iterable[Notice]) -> None:
    """What steps say on parsl's workers does not reach the user, so the pipeline says it again."""
    with prominent_warnings():
        warn_of(notices)


def _about_batches(abundance: Any, metadata: Any, batches: Optional[pd.Series]) -> list[Notice]:
    shares = abundance.view(pd.DataFrame)
    given, _ = read_batches(shares.index, batches, fate="")
    return about_unnamed_batches(shares, frame_of(metadata), given)


def _closing_lines(summary: Any) -> tuple[str, str]:
    page = Path(finished(summary).get_index_paths(relative=False)["html"])
    findings, next_step = page.with_name(CLOSING_LINES).read_text("utf-8").split("\n\n", 1)
    return findings, next_step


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
    score_partition = ctx.get_action("ltnlda", "score_partition")
    collate_partitions = ctx.get_action("ltnlda", "collate_partitions")
    plot_tuning = ctx.get_action("ltnlda", "plot_tuning")
    fit_ltnlda = ctx.get_action("ltnlda", "fit_ltnlda")
    summarize = ctx.get_action("ltnlda", "summarize")

    with whole_analysis() as run:
        counts = table.view(CountTable)
        batch_of_sample = None if batches is None else batches.to_series()
        require_batches(counts, batch_of_sample)
        if groups is None and metadata is not None:
            _warn(about_ungrouped(metadata.to_dataframe().reindex(list(counts.sample_ids))))
        if random_seed is None:
            random_seed = seed_from(counts)
            announce(f"No random seed was given. To repeat this run, use the seed {random_seed}.")

        in_both_steps = {
            "table": table,
            "phylogeny": phylogeny,
            "groups": groups,
            "missing_features": missing_features,
            "fractional_counts": fractional_counts,
            "unclassified_features": unclassified_features,
            "random_seed": random_seed,
            "n_threads": n_threads,
            **given_priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
        }
        if taxonomy is not None:
            in_both_steps["taxonomy"] = as_metadata(taxonomy.view(pd.Series), counts.feature_ids)
        # Each step has its own default for a length that was not given.
        lengths = {"burn_in": burn_in, "draws": draws, "thin": thin, "starts": starts}
        in_both_steps.update({name: value for name, value in lengths.items() if value is not None})

        choosing = share_of_choosing(criterion, counts)
        partitions = []
        for number in range(1, num_partitions + 1):
            with part(choosing / num_partitions):
                (partition,) = score_partition(
                    partition=number,
                    num_partitions=num_partitions,
                    k_values=k_values,
                    c_values=c_values,
                    folds=folds,
                    effective_reads=effective_reads,
                    criterion=criterion,
                    **in_both_steps,
                )
            partitions.append(partition)
        (tuning,) = collate_partitions(partitions=[finished(partition) for partition in partitions])
        (tuning_plot,) = plot_tuning(tuning=tuning)
        tuned = announced(tuning.view(Tuning))
        _warn(tuned.notices)

        with part(_CHOOSING_AND_FITTING - choosing):
            abundance, composition, model = fit_ltnlda(
                chains=chains,
                batches=batches,
                **options_of_fit(tuned, effective_reads)._asdict(),
                **in_both_steps,
            )
        # The table is let go before the summary reads the model.
        del counts
        run.made.clear()
        _warn(read_notices(Path(str(model.view(LTNLDAModelDirectoryFormat)))))
        if metadata is not None:
            _warn(_about_batches(abundance, metadata, batch_of_sample))

        (summary,) = summarize(model=model, taxonomy=taxonomy, metadata=metadata)

    findings, next_step = _closing_lines(summary)
    conclude(findings, next_step, run.times_warned)
    return abundance, composition, model, tuning, tuning_plot, summary
