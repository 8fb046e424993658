"""Divide out the bias of runs, kits or cohorts."""

from __future__ import annotations

from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pandas as pd
from scipy import sparse

from ..core import InputError, Notice, warn_of
from ..data import (
    CORRECTED_FOR,
    CountTable,
    feature_digests,
    labels_of,
    notice_about,
    read_batches,
    read_table,
    refuse_nested_ranks,
    require_amounts,
    sample_digests,
)


class Corrected(NamedTuple):
    """``factors`` are batches by features, in the table's order."""

    counts: sparse.csr_matrix
    factors: pd.DataFrame


def _read_keep(ids: list[str], keep: pd.Series) -> tuple[pd.Series, list[Notice]]:
    labels = labels_of(ids, keep, "keep")
    if labels.nunique() < 2:
        message = (
            f"Give as keep a column with two or more values, or leave it out: {labels.name!r} has "
            "no difference to keep."
        )
        return labels, [Notice("nothing-to-keep", message)]
    what_happened = (
        f"Fill in {labels.name!r} if you can: samples with no value in it are corrected, but are "
        "compared only with each other"
    )
    return labels, notice_about(
        "missing-keep", what_happened, labels.index[labels.isna()], "sample"
    )


def _in_content_order(counts: sparse.csr_matrix) -> tuple[np.ndarray, np.ndarray]:
    """Order the samples that have reads, and the features, so that names play no part."""
    bits = sparse.csr_matrix(
        (counts.data.view(np.int64), counts.indices, counts.indptr), counts.shape
    )
    columns = np.argsort(feature_digests(bits), kind="stable")
    rows = np.argsort(sample_digests(bits[:, columns]), kind="stable")
    return rows[counts.getnnz(axis=1)[rows] > 0], columns


def correct_table(table: CountTable, batches: pd.Series, keep: pd.Series | None) -> Corrected:
    """Do the work of ``correct_batches`` on a table that is read, and give the factors too."""
    from ..analysis import (
        about_imbalance,
        corrected,
        find_correction,
        require_categories,
        require_unconfounded,
    )

    require_amounts(table)
    refuse_nested_ranks(table)
    if not table.counts.nnz:
        raise InputError("Give a table that has reads: it is empty, with every count 0.")
    rows, columns = _in_content_order(table.counts)
    ids = [table.sample_ids[row] for row in rows]
    counts = table.counts[rows][:, columns].sorted_indices()
    numbered, notices = read_batches(ids, batches, "left as they are")
    warn_of(notices)
    if numbered is None:
        return Corrected(table.counts, pd.DataFrame(columns=list(table.feature_ids), dtype=float))

    kept = np.zeros(len(ids), dtype=int)
    if keep is not None:
        labels, notices = _read_keep(ids, keep)
        require_categories(numbered, labels)
        require_unconfounded(numbered, labels)
        warn_of(notices + about_imbalance(numbered, labels))
        kept = pd.factorize(labels)[0]

    factors, notices = find_correction(counts, numbered, kept)
    warn_of(notices)
    are_whole = bool((counts.data % 1 == 0).all())
    cells = corrected(counts, numbered.number, factors, are_whole).tocoo()
    # Go back from content order to the table's.
    places = rows[cells.row], columns[cells.col]
    return Corrected(
        counts=sparse.csr_matrix((cells.data, places), table.counts.shape),
        factors=pd.DataFrame(
            factors[:, np.argsort(columns)],
            index=list(numbered.names),
            columns=list(table.feature_ids),
        ),
    )


def correct_batches(table: Any, batches: pd.Series, keep: pd.Series | None = None) -> Any:
    """Divide out the factor by which each batch multiplies each taxon.

    Batches are compared among samples that are alike. A factor that the data do not support stays
    near 1. Each sample keeps its total and its zeros, and whole counts stay whole.

    Any real difference between the batches is lost too, unless ``keep`` names it. If the cases are
    one run and the controls another, most of their difference is removed.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts or proportions, of ASVs or of lineages. A DataFrame has samples as rows.
    batches : Series
        The run, kit, laboratory or cohort of each sample ID.
    keep : Series, optional
        A category of each sample ID, such as the body site or treatment, whose differences are
        real. Batches are then compared only within each.

    Returns
    -------
    DataFrame or biom.Table
        As the input, with its samples and features in the same order.

    Raises
    ------
    InputError
        If the batches confound ``keep``, among other things.

    Warns
    -----
    LTNLDAWarning
        Of samples and batches that are left as they are.

    Examples
    --------
    >>> rng, kit = np.random.default_rng(1), pd.Series(["old", "new"] * 50).rename(index=str)
    >>> table = pd.DataFrame(rng.poisson(rng.gamma(9, 10, (100, 20))), kit.index).add_prefix("asv")
    >>> table.loc[kit == "new", "asv0"] *= 2
    >>> new, old = correct_batches(table, kit)["asv0"].groupby(kit).mean()
    >>> round(new / old)
    1
    """
    given, notices = read_table(table)
    warn_of(notices)
    counts = correct_table(given, batches, keep).counts
    column = str(batches.name or "batches")
    if not isinstance(table, pd.DataFrame):
        biom_table = type(table)
        return biom_table(
            counts.T,
            observation_ids=table.ids("observation"),
            sample_ids=table.ids("sample"),
            observation_metadata=table.metadata(axis="observation"),
            sample_metadata=table.metadata(),
            table_id=f"{CORRECTED_FOR} {quote(column)}",
        )
    frame = pd.DataFrame(counts.toarray(), table.index, table.columns)
    if all(dtype.kind in "iu" for dtype in table.dtypes):
        frame = frame.astype(np.int64)
    frame.attrs[CORRECTED_FOR] = column
    return frame
