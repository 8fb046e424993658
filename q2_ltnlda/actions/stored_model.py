"""Results drawn from a model that has already been fitted."""

from typing import Union

import biom

from .. import sampler
from ..framework import prominent_warnings
from ..sampler.results.model import Model
from .outputs import as_biom


def sample_compositions(model: Model, subcommunity: Union[int, str]) -> biom.Table:
    return as_biom(model.sample_compositions(subcommunity))


def coarsen(model: Model, k: int) -> (biom.Table, biom.Table, Model):  # type: ignore[syntax]
    with prominent_warnings():
        coarse = sampler.coarsen(model, k)
    return as_biom(coarse.abundance), as_biom(coarse.composition), coarse
