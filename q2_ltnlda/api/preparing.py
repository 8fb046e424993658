"""A study and what follows from it alone, worked out once for all the steps of an analysis."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    ALL,
    AUTO,
    DEFAULT_C,
    LEARNT_C,
    MOST_LEARNING_SAMPLES,
    InputPolicy,
    Notice,
    collector_paused,
    current_analysis,
    shared,
)
from ..data import (
    ASSUMED_DEPTH,
    CountTable,
    Study,
    Taxa,
    about_assumed_depth,
    prepare_study,
    unclassified_ids,
    units_to_divide,
)
from .taxonomy import read_lineages, read_taxonomy


class Prepared:
    """A study that remembers its orders, its genera, its division and the limit it calls for."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.called_for = cache(self._called_for)
        self.most_k = cache(self._most_k)
        self._informed = cache(self._with_genus_and_division)

    def informed(self, taxonomy: Any, groups: pd.Series | None, divides: bool) -> Prepared:
        """Give the study its genera and, if it ``divides``, the division that they decide."""
        # The cache needs tuples.
        lineages = None
        if taxonomy is not None:
            lineages = tuple(map(read_taxonomy(taxonomy).get, self.study.feature_ids))
        subject = None
        if divides:
            subject = tuple(units_to_divide(self.learning.sample_ids, groups).number)
        return self._informed(lineages, subject)

    def _with_genus_and_division(self, lineages: tuple | None, subject: tuple | None) -> Prepared:
        ids = self.study.feature_ids
        given = None if lineages is None else pd.Series(lineages, ids, dtype=object).dropna()
        taxa = Taxa(ids, given)
        genus = taxa.genus_numbers()
        has_genus = taxa.has_genus
        named = self._changed(lambda study: replace(study, genus=genus, has_genus=has_genus))
        if subject is None or self.study.tree is None:
            return named

        from ..analysis import learn_division, without_strays

        tree, strays = without_strays(named.learning)
        if strays:
            named = named._changed(lambda study: study.on_tree(tree))
        is_upper, division = learn_division(named.learning, np.array(subject))
        divided = replace(tree, learnt_upper=is_upper)
        division = replace(division, strays=strays)
        return named._changed(lambda study: replace(study, tree=divided, division=division))

    def _changed(self, change: Callable[[Study], Study]) -> Prepared:
        """Keep the samples' content order, which a change of the columns must not alter."""
        changed = Prepared(change(self.study))
        changed.in_content_order = change(self.in_content_order)
        return changed

    @cached_property
    def in_content_order(self) -> Study:
        return self.study.in_content_order()

    def _called_for(self, c: int | None) -> float | None:
        """Give the limit on the reads that the table's misfit calls for, or None for none."""
        from ..analysis import called_for

        if c != LEARNT_C:
            c = max(c or 0, DEFAULT_C)
        return called_for(self.in_content_order, c)

    def _most_k(self, subject: tuple, c: int, limit: float | None, clades: int) -> int:
        from ..analysis import most_k_to_try

        return most_k_to_try(self.learning, np.array(subject), c, limit, clades)

    @cached_property
    def learning(self) -> Study:
        """The samples that are learnt from. Content order is as good as a shuffle."""
        study = self.in_content_order
        is_large = len(study.sample_ids) > MOST_LEARNING_SAMPLES
        return study.with_rows(np.arange(MOST_LEARNING_SAMPLES)) if is_large else study

    def limit(
        self, effective_reads: float | str, c: int | None
    ) -> tuple[float | None, list[Notice]]:
        """Give the limit on the reads, or None for none, and any notice of how it was set."""
        if effective_reads not in (AUTO, ALL):
            return float(effective_reads), []
        limit = self.called_for(c) if effective_reads == AUTO else None
        if self.study.has_depth or (limit or np.inf) <= ASSUMED_DEPTH:
            return limit, []
        notice = about_assumed_depth("Set effective_reads if you know the samples' depth")
        return ASSUMED_DEPTH, [notice]

    def judged(self, study: Study, c: int | None) -> Study:
        """Mark a study whose every read is to count, if it calls for a limit."""
        from ..analysis import about_misfit

        notices = about_misfit(study, self.called_for(c))
        return replace(study.with_notices(notices), is_overweighted=bool(notices))


def _digest(table: CountTable, phylogeny: Any, policy: InputPolicy, unclassified: list) -> bytes:
    """Sum up all that a prepared study depends on."""
    cells = table.counts
    ids = table.sample_ids, table.feature_ids
    # Each of the actions has its own copy of the file. The library's steps have one object.
    tree = phylogeny.read_bytes() if isinstance(phylogeny, Path) else str(id(phylogeny)).encode()
    digest = hashlib.sha256(repr((ids, policy, unclassified)).encode() + tree)
    for array in (cells.data, cells.indices, cells.indptr):
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


def prepare(table: Any, phylogeny: Any, policy: InputPolicy, taxonomy: Any = None) -> Prepared:
    """Check and match the input, or reuse the study that an earlier step of the analysis made."""
    lineages = read_lineages(taxonomy)

    def make() -> Prepared:
        with collector_paused():
            return Prepared(prepare_study(table, phylogeny, policy, lineages))

    if current_analysis() is None:
        return make()
    unclassified = unclassified_ids(table.feature_ids, lineages)
    return shared(_digest(table, phylogeny, policy, unclassified), make)
