"""Test which subcommunities go with the metadata."""

from pathlib import Path
from typing import Optional

import biom
import pandas as pd
from qiime2 import Metadata

from ..framework import prominent_warnings
from ..sampler.association.effects import estimate_effects
from ..sampler.problems import warn_of
from ..sampler.results.model import Model


def associate(
    output_dir: str,
    abundance: biom.Table,
    metadata: Metadata,
    covariates: list[str],
    model: Model = None,  # type: ignore[assignment]
    taxonomy: pd.Series = None,
    subject: Optional[str] = None,
    reference_levels: Optional[list[str]] = None,
) -> None:
    from ..reports.association import write_association

    # A form that was left blank may give empty text.
    levels = list(filter(None, reference_levels or []))
    found = estimate_effects(abundance, metadata, covariates, subject or None, levels)
    with prominent_warnings():
        warn_of(found.notices)
        write_association(Path(output_dir), found, model, taxonomy)
