"""The paper's posterior: do seeds agree, do chains mix, and is a K that is too large reduced?"""

from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from q2_ltnlda import Model, Simulation, fit_ltnlda, matched_distance
from q2_ltnlda.core.settings import DEFAULT_C
from q2_ltnlda.results.verdicts import converged_share

from . import studies
from .parts import run_parts

_fit = partial(fit_ltnlda, schedule=studies.FixedSchedule())


def _across_seeds(name: str, k: int, c: int, seeds: int) -> None:
    data, found = studies.table_and_tree(name), []
    for seed in range(1, seeds + 1):
        model = _fit(*data, k, c, random_seed=seed, n_threads=2)
        found.append(model.abundance)
        print(
            f"{name}, K = {k}, seed {seed}: LL {model.sample_log_likelihood.sum():,.0f}, "
            f"{model.chains.pooled.sum()} chains pooled, {converged_share(model):.1%} of "
            f"abundances converged, TV {matched_distance(found[0], found[-1]):.3f} from seed 1",
            flush=True,
        )
    apart = np.array([[matched_distance(one, other) for one in found] for other in found])
    print(
        f"{name}, K = {k}: {(apart <= 0.05).sum(axis=1).max()} of {seeds} seeds within TV 0.05 of "
        f"one solution; the furthest two are {apart.max():.3f} apart"
    )


def patient_f() -> None:
    """Ten seeds on patient F, at C = 8."""
    for k in (3, 4, 5):
        _across_seeds("patient-f", k, 8, seeds=10)


def moving_pictures() -> None:
    """Five seeds on Moving Pictures."""
    _across_seeds("moving-pictures", 4, DEFAULT_C, seeds=5)


def antibiotics() -> None:
    """Five seeds on the whole antibiotics study."""
    _across_seeds("antibiotics", 6, DEFAULT_C, seeds=5)


def _covered(model: Model, truth: Simulation) -> float:
    true, found = truth.abundance.to_numpy(), model.abundance_estimate
    true = true[:, linear_sum_assignment(cdist(found.mean.T, true.T, "cityblock"))[1]]
    return float(np.mean((found.lower <= true) & (true <= found.upper)))


def simulations() -> None:
    """Ten data sets of the paper's simulation, where K is 4."""
    coverage = []
    for seed in range(1, 11):
        truth = studies.simulation(seed)
        settings = {"random_seed": seed, "n_threads": 2}
        for k in (7, 10):
            model = _fit(truth.table, truth.tree, k, reduce_k=True, **settings)
            error = matched_distance(model.abundance, truth.abundance)
            print(f"data set {seed}, k = {k}: {len(model.subcommunity_ids)} left, TV {error:.3f}")
        # A fit reduced to 4 is the fit at 4: its chains start anew from the same seed.
        if len(model.subcommunity_ids) != 4:
            model = _fit(truth.table, truth.tree, 4, **settings)
        coverage.append(_covered(model, truth))
        print(f"data set {seed}, K = 4: intervals cover {coverage[-1]:.1%}", flush=True)
    print(f"95% intervals cover {np.mean(coverage):.1%} of the true abundances")


if __name__ == "__main__":
    run_parts(patient_f, moving_pictures, antibiotics, simulations)
