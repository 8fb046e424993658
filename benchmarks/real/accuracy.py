"""Is the answer right, where the truth is known? ``quick`` is the form for daily use."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, Simulation, coarsen, matched_distance, predict_intervals
from q2_ltnlda.results.labels import match_abundances

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import mixtures, rivals
from .analysing import analysed

# None of these data sets had a part in designing the method.
SEEDS = range(7001, 7006)


def _intervals(level: Model, true: np.ndarray, composition: pd.DataFrame) -> dict:
    order = match_abundances(level.abundance_estimate.mean, true)
    true, found = true[:, order], level.abundance_estimate
    is_covered = (found.lower <= true) & (true <= found.upper)
    shares, members = composition[list(level.feature_ids)].to_numpy()[order].ravel(), level.members
    return {
        "coverage": is_covered.mean(),
        "under 5%": is_covered[true < 0.05].mean(),
        "over 50%": pd.Series(is_covered[true > 0.5]).mean(),
        "width": (found.upper - found.lower).mean(),
        "error": np.abs(found.mean - true).mean(),
        "members": ((members["lower"] <= shares) & (shares <= members["upper"]))[
            shares > 0.01
        ].mean(),
    }


def against_truth(model: Model, truth: mixtures.Mixture | Simulation) -> dict:
    """Compare the level of the true K, or the model itself if it has fewer subcommunities."""
    true, settings = truth.abundance.loc[list(model.sample_ids)].to_numpy(), model.settings
    level = coarsen(model, min(true.shape[1], settings.k))
    found = {"K": settings.k, "reads": settings.effective_reads or np.nan}
    found["TV"] = matched_distance(level.abundance, true)
    has_members = set(model.feature_ids) <= set(truth.composition)
    if has_members and level.abundance.shape == true.shape:
        found |= _intervals(level, true, truth.composition)
    return found


def _ours(data: mixtures.Mixture) -> dict:
    return against_truth(analysed(data.table, data.tree), data)


def _rivals(data: mixtures.Mixture) -> dict:
    tables = {"NMF on genera": rivals.genera(data.table, studies.taxonomy("hmp-v35"))}
    tables["NMF"], k = data.table, data.abundance.shape[1]
    return {
        name: matched_distance(rivals.FittedNMF(table, k)(table), data.abundance)
        for name, table in tables.items()
    }


def of_mixture(design: str, seed: int, samples: int = 0) -> dict:
    data = mixtures.draw(design, seed, samples)
    name = f"{design}-{seed}" + f"-{samples}" * bool(samples)
    return kept(name, partial(_ours, data)) | kept(f"{name}-rivals", partial(_rivals, data))


def _design(design: str, samples: int = 0) -> None:
    rows = {seed: of_mixture(design, seed, samples) for seed in SEEDS}
    show(rows)
    means = pd.DataFrame(rows).T.mean()
    print(f"width in mean errors: {means['width'] / means['error']:.1f}")


def quick() -> None:
    """One mixture of each design. Nothing is kept."""
    rows = {}
    for design in ("areas", "mouth", "both"):
        data = mixtures.draw(design, 1)
        model = analysed(data.table, data.tree)
        rows[design] = against_truth(model, data) | _rivals(data)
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
    _design("extracts")


def harder() -> None:
    """Five sites; three sites of the mouth that are much alike; and ``mouth`` in 400 samples."""
    _design("five")
    _design("alike")
    _design("mouth", 400)


def _new_samples(design: str, seed: int) -> dict:
    data = mixtures.draw(design, seed, 160)
    model, true = analysed(data.table[:80], data.tree), data.abundance[80:].to_numpy()
    level = coarsen(model, min(true.shape[1], model.settings.k))
    found = predict_intervals(data.table[80:], level)
    share, lower, upper = (found[name].to_numpy().reshape(80, -1) for name in found)
    true = true[:, match_abundances(share, true)]
    covered = ((lower <= true) & (true <= upper)).mean()
    return {"coverage": covered, "width": (upper - lower).mean(), "error": abs(share - true).mean()}


def new_samples() -> None:
    """The intervals of 80 more samples, which are only predicted."""
    rows = {}
    for design in ("areas", "mouth", "alike"):
        found = (kept(f"{design}-{it}-new", partial(_new_samples, design, it)) for it in SEEDS)
        means = pd.DataFrame(found).mean()
        rows[design] = {"coverage": means["coverage"], "width": means["width"] / means["error"]}
    show(rows)


def _simulated(seed: int) -> dict:
    truth = studies.simulation(seed)
    nmf = rivals.FittedNMF(truth.table, truth.abundance.shape[1])(truth.table)
    ours = against_truth(analysed(truth.table, truth.tree), truth)
    return {**ours, "NMF": matched_distance(nmf, truth.abundance)}


def simulations() -> None:
    """Ten data sets of the paper's simulation, where K is 4 and C is 5."""
    show({seed: kept(f"simulation-{seed}", partial(_simulated, seed)) for seed in range(1, 11)})


if __name__ == "__main__":
    run_parts(quick, areas, mouth, both, extracts, harder, new_samples, simulations)
