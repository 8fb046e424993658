"""A taxonomy as metadata, which is how it reaches the actions that have no input for one."""

from collections.abc import Iterable
from typing import Optional

import pandas as pd
from qiime2 import Metadata

from ..core import InputError, some_of

_COLUMN = "Taxon"


def lineages_in(taxonomy: Optional[Metadata]) -> Optional[pd.Series]:
    if taxonomy is None:
        return None
    if _COLUMN not in taxonomy.columns:
        raise InputError(
            f"Give taxonomy a FeatureData[Taxonomy] artifact, or a file with a column {_COLUMN} of "
            f"lineages: this one has {some_of(taxonomy.columns) or 'no column'}."
        )
    return taxonomy.get_column(_COLUMN).to_series()


def _metadata_or_none(lineages: pd.Series) -> Optional[Metadata]:
    try:
        return Metadata(lineages.rename_axis("feature-id").to_frame(_COLUMN))
    except ValueError:
        return None


def as_metadata(taxonomy: pd.Series, feature_ids: Iterable[str]) -> Optional[Metadata]:
    """Leave out what metadata cannot hold, such as an ID that starts with #."""
    lineages = taxonomy[taxonomy.index.isin(list(feature_ids))].dropna().astype(str).str.strip()
    lineages = lineages[(lineages != "") & (lineages.index == lineages.index.str.strip())]
    if metadata := _metadata_or_none(lineages):
        return metadata
    is_allowed = [_metadata_or_none(lineages[[name]]) is not None for name in lineages.index]
    return _metadata_or_none(lineages[is_allowed])
