"""Results drawn from a model that has already been fitted."""

from typing import Union

import biom
from q2_types.feature_table import BIOMV210Format

from .. import api
from ..framework import prominent_warnings
from ..results import MEMBERS_OF, Model
from .outputs import as_biom, as_biom_file


def sample_compositions(model: Model, subcommunity: Union[int, str]) -> BIOMV210Format:
    shares = model.sample_compositions(subcommunity)
    return as_biom_file(shares, f"{MEMBERS_OF} {shares.attrs[MEMBERS_OF]}")


def coarsen(model: Model, k: int) -> (biom.Table, biom.Table, Model):  # type: ignore[syntax]
    with prominent_warnings():
        coarse = api.coarsen(model, k)
    return as_biom(coarse.abundance), as_biom(coarse.composition), coarse
