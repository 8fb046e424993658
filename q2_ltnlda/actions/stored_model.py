"""Results drawn from a model that has already been fitted."""

from typing import Union

import biom

from ..sampler.results.model import Model
from .outputs import as_biom


def sample_compositions(model: Model, subcommunity: Union[int, str]) -> biom.Table:
    return as_biom(model.sample_compositions(subcommunity))
