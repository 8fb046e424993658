"""Test which subcommunities, and which of their members, go with metadata or measurements."""

from pathlib import Path
from typing import Optional

import biom
import pandas as pd
from q2_types.feature_table import BIOMV210Format
from qiime2 import Metadata

from ..api import predict_as_fitted
from ..core import warn_of
from ..data import CountTable
from ..framework import prominent_warnings
from ..questions import ask, estimate_effects
from ..results import Model


def _table_in(abundance: BIOMV210Format) -> biom.Table:
    """Read from the file, because q2-types would drop the depths that predict noted in it."""
    return abundance if isinstance(abundance, biom.Table) else biom.load_table(str(abundance))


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
    from ..reports import write_association

    table = _table_in(abundance)
    effects = estimate_effects(
        table, metadata, covariates, subject, reference_levels, adjust_for, curves, model
    )
    with prominent_warnings():
        warn_of(effects.notices)
        write_association(Path(output_dir), effects, model, taxonomy)


def associate_members(
    output_dir: str,
    table: CountTable,
    model: Model,
    metadata: Metadata,
    covariates: list[str],
    taxonomy: pd.Series = None,
    subject: Optional[str] = None,
    reference_levels: Optional[list[str]] = None,
    adjust_for: Optional[list[str]] = None,
    curves: Optional[list[str]] = None,
) -> None:
    from ..questions import estimate_members
    from ..reports import write_members

    question = ask(covariates, subject, reference_levels, adjust_for, curves)
    with prominent_warnings():
        tests = estimate_members(table, model, metadata, question, taxonomy, predict_as_fitted)
        warn_of(tests.notices)
        write_members(Path(output_dir), tests, model, taxonomy)


def associate_measurements(
    output_dir: str,
    abundance: BIOMV210Format,
    measurements: Metadata,
    model: Model = None,  # type: ignore[assignment]
    metadata: Metadata = None,
    subject: Optional[str] = None,
    adjust_for: Optional[list[str]] = None,
) -> None:
    from ..questions import screen_measurements
    from ..reports import write_measurements

    table = _table_in(abundance)
    screening = screen_measurements(table, measurements, metadata, subject, adjust_for, model)
    with prominent_warnings():
        warn_of(screening.notices)
        write_measurements(Path(output_dir), screening, model)
