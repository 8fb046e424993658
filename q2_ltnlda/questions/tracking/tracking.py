"""All that ``track`` finds, from a table, a model and the metadata."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...analysis import Predict, abundance_of
from ...core import Notice
from ...data import drop_empty_features, drop_empty_samples, read_table, without_unclassified
from ...results import Model
from ..tables import read_metadata, usable_table
from .changes import FROM_BASELINE, MOVED, changes_of, flows_of
from .comparing import Comparison, compare_groups
from .dividing import Divider
from .own_members import own_members
from .transplants import FROM_DONOR, SOURCES, Transplants, divide_transplants
from .visits import Columns, Visits, read_visits


@dataclass(frozen=True, eq=False)
class Tracking:
    """``changes`` has a row for each sample of the table. The page's parts are found when asked."""

    visits: Visits
    abundance: pd.DataFrame
    changes: pd.DataFrame
    transplants: Transplants | None
    divider: Divider
    notices: tuple[Notice, ...]

    @cached_property
    def flows(self) -> np.ndarray:
        return flows_of(self.abundance, self.visits)

    @cached_property
    def own_members(self) -> pd.DataFrame:
        return own_members(self.abundance, self.visits, self.divider)

    @property
    def measures(self) -> list[str]:
        """Those that some sample has. The donor's share counts only if donors can be told apart."""
        names = [name for name in (FROM_BASELINE, MOVED) if self.changes[name].notna().any()]
        if self.transplants is not None and self.transplants.is_clear:
            names.append(FROM_DONOR)
        return names

    @cached_property
    def comparison(self) -> Comparison:
        return compare_groups(
            self.abundance, self.changes.loc[self.visits.dated.index], self.measures, self.visits
        )


def follow_subjects(
    table: Any, model: Model, metadata: Any, columns: Columns, baseline: object, predict: Predict
) -> Tracking:
    frame = read_metadata(metadata)
    given, _ = read_table(table)
    counts, notices = usable_table(table)
    # A wrong column is refused before any sample is predicted.
    read_visits(frame, counts.sample_ids, columns, baseline)
    abundance = abundance_of(counts, model, predict)
    counts, _ = without_unclassified(counts, model.taxonomy, model.settings.policy)
    counts, _ = drop_empty_samples(counts.with_samples(sorted(abundance.index)))
    counts, _ = drop_empty_features(counts)
    abundance = abundance.loc[list(counts.sample_ids)]
    visits = read_visits(frame, counts.sample_ids, columns, baseline)
    notices += visits.notices

    divider = Divider(counts, abundance, model)
    changes = changes_of(abundance, visits)
    transplants = divide_transplants(visits, divider, abundance.columns)
    if transplants is not None:
        changes = changes.join(transplants.whole)
    elif columns.donor is not None:
        changes[list(SOURCES)] = np.nan
        message = (
            f"Check {columns.donor!r} and the baseline: no subject has both a donor with samples, "
            "and a sample after the baseline. So none was divided."
        )
        notices.append(Notice("no-recipients", message))
    return Tracking(
        visits=visits,
        abundance=abundance,
        changes=changes.reindex(list(given.sample_ids)).rename_axis("sample-id"),
        transplants=transplants,
        divider=divider,
        notices=tuple(notices),
    )
