"""Measure the null behind the threshold of cohesion, on studies that no target is set on."""

from functools import partial
from itertools import product

import numpy as np

from q2_ltnlda import InputPolicy
from q2_ltnlda.analysis.fitting.misfit import LEAST_EFFECTIVE_READS
from q2_ltnlda.analysis.replication.halves import Halves
from q2_ltnlda.analysis.replication.kinds import kind_of
from q2_ltnlda.analysis.replication.standing import Judge
from q2_ltnlda.api.preparing import prepare
from q2_ltnlda.core.seeds import Purpose
from q2_ltnlda.core.tree import LEARNT_C
from q2_ltnlda.results.components import GROUP
from q2_ltnlda.sampler.search.quick import descend

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import shuffling

_STUDIES, _SEEDS = ("antibiotics", "vaginal-pregnancy", "moving-pictures"), range(2)
_K = 12


def _shuffled(shuffle, name: str, seed: int, samples: int, is_named: bool) -> dict:
    """Judge a quick fit of the whole, which is where a weighted fit starts."""
    taxonomy = studies.taxonomy(name) if is_named else None
    study = (
        prepare(*shuffle(name, seed, samples), InputPolicy()).informed(taxonomy, None, True).study
    )
    subject = np.arange(len(study.sample_ids))
    halves = Halves(study, subject, LEARNT_C, LEAST_EFFECTIVE_READS, seed, Purpose.CHECKING)
    fit = next(descend(halves.clades.counts, _K, _K, np.random.default_rng(seed)))
    column, size = halves.clades.column + 1, np.asarray(study.counts.sum(axis=0)).ravel()
    shares = np.vstack([np.zeros(_K), fit.composition])[column].T * size
    shares /= np.bincount(column, size)[column]
    judge = Judge(study, halves, fit.abundance, shares, np.eye(_K, dtype=bool), 0 * subject)
    rated, _, found = judge.judge(subject, 2, None)
    return {"found": found, "kinds": list(map(kind_of, rated.mean(axis=0), *zip(*found)))}


def cohesion() -> None:
    """Cohesion in shuffled studies of several sizes."""
    rows = {}
    kinds = (shuffling.by_genus, False), (shuffling.in_blocks, True), (shuffling.in_blocks, False)
    for (shuffle, is_named), samples in product(kinds, (40, 120, 480)):
        label = f"{shuffle.__name__}-{samples}" + "-taxonomy" * is_named
        results = [
            kept(
                f"null-{label}-{name}-{seed}",
                partial(_shuffled, shuffle, name, seed, samples, is_named),
            )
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


if __name__ == "__main__":
    run_parts(cohesion)
