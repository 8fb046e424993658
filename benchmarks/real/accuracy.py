"""Is the answer right, where the truth is known? ``quick`` is the form for daily use."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda.sampler import Model, coarsen, matched_distance
from q2_ltnlda.sampler.results.labels import match_abundances

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import mixtures, rivals
from .analysing import SHORT, analysed

# None of these data sets had a part in designing the method.
SEEDS = range(5001, 5006)


def against_truth(model: Model, truth: pd.DataFrame) -> dict:
    """Compare the level of the true K, or the model itself if it has fewer subcommunities."""
    true, settings = truth.loc[list(model.sample_ids)].to_numpy(), model.settings
    found, covered = coarsen(model, min(true.shape[1], settings.k)).abundance_estimate, np.nan
    if true.shape == found.mean.shape:
        true = true[:, match_abundances(found.mean, true)]
        covered = np.mean((found.lower <= true) & (true <= found.upper))
    return {
        "K": settings.k,
        "C": settings.c,
        "reads": settings.effective_reads or np.nan,
        "TV": matched_distance(found.mean, true),
        "coverage": covered,
    }


def _ours(data: mixtures.Mixture) -> dict:
    return against_truth(analysed(data.table, data.tree), data.abundance)


def _rivals(data: mixtures.Mixture) -> dict:
    tables = {"NMF on genera": rivals.genera(data.table, studies.taxonomy("hmp-v35"))}
    tables["NMF"], k = data.table, data.abundance.shape[1]
    return {
        name: matched_distance(rivals.FittedNMF(table, k)(table), data.abundance)
        for name, table in tables.items()
    }


def of_mixture(design: str, seed: int) -> dict:
    data, name = mixtures.draw(design, seed), f"{design}-{seed}"
    return kept(name, partial(_ours, data)) | kept(f"{name}-rivals", partial(_rivals, data))


def _design(design: str, seeds: range = SEEDS) -> None:
    show({seed: of_mixture(design, seed) for seed in seeds})


def quick() -> None:
    """One mixture of each design, with a short fit. Nothing is kept."""
    rows = {}
    for design in ("areas", "mouth", "both"):
        data = mixtures.draw(design, 1)
        model = analysed(data.table, data.tree, schedule=SHORT)
        rows[design] = against_truth(model, data.abundance) | _rivals(data)
    show(rows)


def areas() -> None:
    """Mixtures of four body areas. The rivals are given the true K."""
    _design("areas")


def mouth() -> None:
    """Mixtures of three sites in the mouth. The rivals are given the true K."""
    _design("mouth")


def both() -> None:
    """Mixtures of all six of those sites. The rivals are given the true K."""
    _design("both")


def extracts() -> None:
    """Mixtures of ten fixed specimens, which need no limit on the reads."""
    _design("extracts", SEEDS[:1])


def _simulated(seed: int) -> dict:
    truth = studies.simulation(seed)
    nmf = rivals.FittedNMF(truth.table, truth.abundance.shape[1])(truth.table)
    ours = against_truth(analysed(truth.table, truth.tree), truth.abundance)
    return {**ours, "NMF": matched_distance(nmf, truth.abundance)}


def simulations() -> None:
    """Ten data sets of the paper's simulation, where K is 4 and C is 5."""
    show({seed: kept(f"simulation-{seed}", partial(_simulated, seed)) for seed in range(1, 11)})


if __name__ == "__main__":
    run_parts(quick, areas, mouth, both, extracts, simulations)
