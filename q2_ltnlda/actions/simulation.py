"""Simulate a study whose true subcommunities are known."""

from inspect import signature
from pathlib import Path

import biom
from q2_types.tree import NewickFormat

from ..core import DEFAULT_C, DIAGONAL, Priors
from ..framework import Seed, prominent_warnings, settle_seed
from ..sampler import simulate as simulate_study
from .outputs import as_biom, as_newick

_SAMPLER_PARAMETERS = signature(simulate_study).parameters


def simulate(
    k: int,
    phylogeny: NewickFormat = None,
    c: int = DEFAULT_C,
    samples: int = _SAMPLER_PARAMETERS["samples"].default,
    reads: int = _SAMPLER_PARAMETERS["reads"].default,
    features: int = _SAMPLER_PARAMETERS["features"].default,
    alpha: float = Priors.alpha,
    upper_shape: float = Priors.upper_shape,
    lower_shape: float = Priors.lower_shape,
    variance_scale: float = Priors.variance_scale,
    mean_variance: float = Priors.mean_variance,
    heterogeneity: str = DIAGONAL,
    random_seed: Seed = None,
) -> (biom.Table, NewickFormat, biom.Table, biom.Table):  # type: ignore[syntax]
    with prominent_warnings():
        study = simulate_study(
            k,
            c,
            phylogeny=None if phylogeny is None else Path(str(phylogeny)),
            samples=samples,
            reads=reads,
            features=features,
            priors=Priors(alpha, upper_shape, lower_shape, variance_scale, mean_variance),
            heterogeneity=heterogeneity,
            random_seed=settle_seed(random_seed),
        )
    # Older frameworks cannot add a drawn seed to provenance, so the tree carries it.
    tree = as_newick(study.tree, comment=f"random_seed={study.random_seed}")
    return as_biom(study.table), tree, as_biom(study.abundance), as_biom(study.composition)
