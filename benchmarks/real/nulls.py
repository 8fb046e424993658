"""Measure the nulls behind the thresholds, on studies that no target is set on."""

from functools import partial
from itertools import product

import numpy as np
from scipy import special

from q2_ltnlda.sampler import InputPolicy, choose_k_c, simulate
from q2_ltnlda.sampler.inputs import prepare_study
from q2_ltnlda.sampler.replication.halves import Halves
from q2_ltnlda.sampler.replication.standing import Judge, kind_of
from q2_ltnlda.sampler.results.components import GROUP
from q2_ltnlda.sampler.search.quick import descend
from q2_ltnlda.sampler.seeds import Purpose

from ..kept import kept, show
from ..parts import run_parts
from . import shuffling

_STUDIES, _SEEDS = ("antibiotics", "vaginal-pregnancy", "moving-pictures"), range(2)
_K, _C, _READS = 12, 5, 150.0


def _shuffled(shuffle, name: str, seed: int, samples: int) -> dict:
    """Judge a quick fit of the whole, which is where a weighted fit starts."""
    study = prepare_study(*shuffle(name, seed, samples), InputPolicy())
    subject = np.arange(len(study.sample_ids))
    halves = Halves(study, subject, _C, _READS, seed, Purpose.CHECKING)
    fit = next(descend(halves.clades.counts, _K, _K, np.random.default_rng(seed)))
    column, size = halves.clades.column + 1, np.asarray(study.counts.sum(axis=0)).ravel()
    shares = np.vstack([np.zeros(_K), fit.composition])[column].T * size
    shares /= np.bincount(column, size)[column]
    judge = Judge(study, halves, fit.abundance, shares, np.eye(_K, dtype=bool))
    rated, _, found = judge.judge(subject, 2, None)
    return {"found": found, "kinds": list(map(kind_of, rated.mean(axis=0), found))}


def cohesion() -> None:
    """Cohesion in shuffled studies of several sizes."""
    rows = {}
    for shuffle, samples in product((shuffling.by_genus, shuffling.in_blocks), (40, 120, 480)):
        label = f"{shuffle.__name__}-{samples}"
        results = [
            kept(f"null-{label}-{name}-{seed}", partial(_shuffled, shuffle, name, seed, samples))
            for name, seed in product(_STUDIES, _SEEDS)
        ]
        value, error = np.concatenate([each["found"] for each in results]).T
        rows[label] = {
            "subcommunities": len(value),
            "mean": value.mean(),
            "largest": value.max(),
            "largest in errors": (value / np.maximum(error, 1e-9)).max(),
            "groups": sum(each["kinds"].count(GROUP) for each in results),
        }
    show(rows)


def _steps(seed: int) -> dict:
    study = simulate(4, random_seed=seed)
    points = choose_k_c(study.table, study.tree, [3, 4, 5], [5], random_seed=1).replication
    last, spare = np.diff([np.mean(point.explained) for point in points if point.c])
    return {"the last real one": last, "a spare one": spare}


def explained() -> None:
    """What one more subcommunity explains, in simulations on random trees."""
    show({seed: kept(f"null-explained-{seed}", partial(_steps, seed)) for seed in range(501, 511)})


def stand_ins() -> None:
    """The share of a pair of relatives that changes hands, under the default lower variance."""
    split = special.expit(np.random.default_rng(1).normal(size=10**6))
    print(f"{2 * np.abs(split - 0.5).mean():.3f}")


if __name__ == "__main__":
    run_parts(cohesion, explained, stand_ins)
