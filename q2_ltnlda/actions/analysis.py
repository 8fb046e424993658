"""The whole analysis, as a pipeline of the other actions."""

from typing import Any, Optional, Union

import biom

from ..framework import announce, pipeline, prominent_warnings
from ..sampler.inputs.subjects import about_ungrouped
from ..sampler.machine.progress import part
from ..sampler.problems import warn_of
from ..sampler.results.tuning import Tuning
from ..sampler.settings import ALL, AUTO, InputPolicy, Priors, Schedule
from ..sampler.tuning.grid import DEFAULT_FOLDS, DEFAULT_PARTITIONS


def _seed_from(table: Any) -> int:
    # A table's UUID is random, and stays the same when an interrupted run is resumed.
    seed = int(table.uuid) % 2**31
    announce(f"No random seed was given. To repeat this run, use the seed {seed}.")
    return seed


def _share_of_choosing(samples: int) -> float:
    """Guess the share of the time that goes to the grid, whose fits see at most 600 samples."""
    return 1 / (1 + 0.8 * max(samples / 600, 1))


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
    alpha: float = Priors.alpha,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: float = Priors.mean_variance,
    random_seed: Optional[int] = None,
    n_threads: Union[int, str] = 1,
    effective_reads: Union[float, str] = AUTO,
    criterion: str = AUTO,
) -> tuple[Any, ...]:
    lengths = {"burn_in": burn_in, "draws": draws, "thin": thin, "starts": starts}
    shared = {
        "table": table,
        "phylogeny": phylogeny,
        **vars(InputPolicy(missing_features, fractional_counts)),
        **vars(Priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance)),
        **{name: value for name, value in lengths.items() if value is not None},
        "random_seed": _seed_from(table) if random_seed is None else random_seed,
        "n_threads": n_threads,
        "groups": groups,
    }
    grid: dict[str, Any] = {"k_values": k_values, "c_values": c_values, "folds": folds}
    grid.update(effective_reads=effective_reads, criterion=criterion)
    sample_ids = table.view(biom.Table).ids()
    if groups is None and metadata is not None:
        with prominent_warnings():
            warn_of(about_ungrouped(metadata.to_dataframe().reindex(sample_ids)))

    def run(action: str, **arguments: Any) -> Any:
        return ctx.get_action("ltnlda", action)(**arguments)

    def score(number: int) -> Any:
        with part(choosing / num_partitions):
            place = {"partition": number, "num_partitions": num_partitions}
            return run("score_partition", **place, **grid, **shared)[0]

    choosing = _share_of_choosing(len(sample_ids))
    with part():
        partitions = [score(number) for number in range(1, num_partitions + 1)]
        (tuning,) = run("collate_partitions", partitions=partitions)
        (tuning_plot,) = run("plot_tuning", tuning=tuning)
        choice = tuning.view(Tuning).recommendation
        chosen = {"k": choice.k, "c": choice.c, "effective_reads": choice.effective_reads or ALL}
        with part(0.98 - choosing):
            abundance, composition, model = run(
                "fit_ltnlda", **chosen, chains=chains, check_replication=True, **shared
            )
        (summary,) = run("summarize", model=model, taxonomy=taxonomy, metadata=metadata)
    return abundance, composition, model, tuning, tuning_plot, summary
