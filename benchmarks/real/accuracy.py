"""Is the answer right, and would another cohort give it? ``quick`` is the form for daily use."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda.sampler import (
    Model,
    Schedule,
    Tuning,
    choose_k_c,
    fit_lda,
    fit_ltnlda,
    matched_distance,
)
from q2_ltnlda.sampler.fitting.replication import SPLITS, split_subjects
from q2_ltnlda.sampler.inputs.subjects import subject_numbers
from q2_ltnlda.sampler.results.agreement import agreement
from q2_ltnlda.sampler.results.labels import match_abundances
from q2_ltnlda.sampler.results.verdicts import converged_share

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import commands, mixtures, rivals

# None of these data sets had a part in designing the method.
SEEDS = range(2001, 2006)
_SHORT = Schedule(draws=40, thin=12, chains=2, starts=8)
COHORTS = ("ravel-cst", "hmp-v35", "ecam", "vaginal-pregnancy")


def against_truth(model: Model, truth: pd.DataFrame) -> dict:
    found, true = model.abundance_estimate, truth.loc[list(model.sample_ids)].to_numpy()
    covered = np.nan
    if true.shape == found.mean.shape:
        true = true[:, match_abundances(found.mean, true)]
        covered = np.mean((found.lower <= true) & (true <= found.upper))
    settings = model.settings
    return {
        "K": settings.k,
        "C": settings.c,
        "reads": settings.effective_reads or np.nan,
        "TV": matched_distance(found.mean, true),
        "coverage": covered,
    }


def analysed(
    table: pd.DataFrame,
    tree: object,
    k_values: list | None = None,
    groups: pd.Series | None = None,
    **fitting,
) -> Model:
    """Give the model of ``analyze``, through the library."""
    settings = {"random_seed": 1, "n_threads": 2}
    choice = choose_k_c(table, tree, k_values, groups=groups, **settings).recommendation
    limit = choice.effective_reads or "all"
    return fit_ltnlda(table, tree, choice.k, choice.c, effective_reads=limit, **settings, **fitting)


def _ours(data: mixtures.Mixture) -> dict:
    result, k = (
        against_truth(analysed(data.table, data.tree), data.abundance),
        data.abundance.shape[1],
    )
    given_k = result
    if result["K"] != k:
        given_k = against_truth(analysed(data.table, data.tree, [k]), data.abundance)
    return {**result, "TV given K": given_k["TV"]}


def _rivals(data: mixtures.Mixture) -> dict:
    k, by_genus = data.abundance.shape[1], rivals.genera(data.table, studies.taxonomy("hmp-v35"))
    found = {
        "NMF on genera": rivals.fit_nmf(by_genus, k)(by_genus),
        "NMF": rivals.fit_nmf(data.table, k)(data.table),
        "LDA": fit_lda(data.table, k, schedule=_SHORT, random_seed=1, n_threads=2).abundance,
    }
    return {name: matched_distance(shares, data.abundance) for name, shares in found.items()}


def of_mixture(design: str, seed: int) -> dict:
    data, name = mixtures.draw(design, seed), f"{design}-{seed}"
    return kept(name, partial(_ours, data)) | kept(f"{name}-rivals", partial(_rivals, data))


def _design(design: str, seeds: range = SEEDS) -> None:
    show({seed: of_mixture(design, seed) for seed in seeds})


def quick() -> None:
    """One mixture of each design, with K from 3 to 5 and a short fit. Nothing is kept."""
    rows = {}
    for design in ("areas", "mouth"):
        data = mixtures.draw(design, 1)
        model = analysed(data.table, data.tree, [3, 4, 5], schedule=_SHORT)
        rows[design] = against_truth(model, data.abundance) | _rivals(data)
    show(rows)


def areas() -> None:
    """Mixtures of four body areas. The rivals are given the true K."""
    _design("areas")


def mouth() -> None:
    """Mixtures of three sites in the mouth. The rivals are given the true K."""
    _design("mouth")


def extracts() -> None:
    """Mixtures of ten fixed specimens, which need no limit on the reads."""
    _design("extracts", SEEDS[:1])


def _simulated(seed: int) -> dict:
    truth = studies.simulation(seed)
    return against_truth(analysed(truth.table, truth.tree), truth.abundance)


def simulations() -> None:
    """Ten data sets of the paper's simulation, where K is 4 and C is 5."""
    show({seed: kept(f"simulation-{seed}", partial(_simulated, seed)) for seed in range(1, 11)})


def _nmf_between_halves(table: pd.DataFrame, subject: np.ndarray, k: int) -> tuple[float, float]:
    found = []
    for number in range(SPLITS // 2):
        halves = split_subjects(subject, number)
        both = table.iloc[np.concatenate(halves)]
        first, second = (rivals.fit_nmf(table.iloc[rows], k)(both) for rows in halves)
        found.append(agreement(first, second[:, match_abundances(first, second)]))
    weakest = np.mean([each.by_subcommunity.min() for each in found])
    return weakest, np.mean([each.distance for each in found])


def _between_halves(name: str) -> dict:
    tuning, table = commands.output(name, "tuning", Tuning), studies.frame(name)
    k, c, column = tuning.recommendation.k, tuning.recommendation.c, commands.SUBJECTS.get(name)
    subject = subject_numbers(table.index, column and studies.metadata(name)[column])
    at_k = {point.c: point for point in tuning.replication if point.k == k}
    found = {
        "ours": (at_k[c].rating, np.mean(at_k[c].distance)),
        "LDA": (at_k[None].rating, np.mean(at_k[None].distance)),
        "NMF": _nmf_between_halves(table, subject, k),
    }
    if (studies.folder() / name / "taxonomy.qza").exists():
        by_genus = rivals.genera(table, studies.taxonomy(name))
        found["NMF on genera"] = _nmf_between_halves(by_genus, subject, k)
    return {method: f"{weakest:.2f} ({apart:.2f})" for method, (weakest, apart) in found.items()}


def _second_seed(name: str) -> dict:
    first = commands.output(name, "model", Model)
    k, c, limit = first.settings.k, first.settings.c, first.settings.effective_reads
    # The choice by replication does not depend on the seed, so only the fit is repeated.
    data, settings = studies.table_and_tree(name), {"random_seed": 2, "n_threads": 2}
    second = fit_ltnlda(*data, k, c, effective_reads=limit or "all", **settings)
    return {
        "K": k,
        "C": c,
        "reads": limit,
        "TV between seeds": matched_distance(first.abundance, second.abundance),
        "chains pooled": [int(each.chains.pooled.sum()) for each in (first, second)],
        "converged": [round(converged_share(each), 3) for each in (first, second)],
    }


def seeds() -> None:
    """Two seeds on each cohort."""
    show({name: kept(f"{name}-seeds", partial(_second_seed, name)) for name in COHORTS})


def halves() -> None:
    """The weakest subcommunity's replication, and in brackets the TV between halves, at our K."""
    show({name: kept(f"{name}-halves", partial(_between_halves, name)) for name in COHORTS})


if __name__ == "__main__":
    run_parts(quick, areas, mouth, extracts, simulations, seeds, halves)
