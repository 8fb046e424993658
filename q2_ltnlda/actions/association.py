"""Test which subcommunities go with the metadata."""

from pathlib import Path
from typing import Optional

import biom
import pandas as pd
from q2_types.feature_table import BIOMV210Format
from qiime2 import Metadata

from ..framework import prominent_warnings
from ..sampler.association.effects import estimate_effects
from ..sampler.problems import warn_of
from ..sampler.results.model import Model


def associate(
    output_dir: str,
    abundance: BIOMV210Format,
    metadata: Metadata,
    covariates: list[str],
    model: Model = None,  # type: ignore[assignment]
    taxonomy: pd.Series = None,
    subject: Optional[str] = None,
    reference_levels: Optional[list[str]] = None,
    adjust_for: Optional[list[str]] = None,
    curves: Optional[list[str]] = None,
) -> None:
    from ..reports.association import write_association

    # Read from the file, because q2-types would drop the depths that predict noted in it.
    table = abundance if isinstance(abundance, biom.Table) else biom.load_table(str(abundance))
    found = estimate_effects(
        table, metadata, covariates, subject, reference_levels, adjust_for, curves, model
    )
    with prominent_warnings():
        warn_of(found.notices)
        write_association(Path(output_dir), found, model, taxonomy)
