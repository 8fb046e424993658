"""Make a tree where there is no phylogeny."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..core import InputError, some_of, warn_of
from ..data import (
    SPECIES,
    are_lineages,
    clade_path,
    is_understood,
    listed,
    newick_of,
    notice_about,
    read_lineage,
    read_table,
    refuse_nested_ranks,
)


def read_taxonomy(taxonomy: Any) -> dict[str, object]:
    if isinstance(taxonomy, pd.DataFrame) and "Taxon" in taxonomy:
        taxonomy = taxonomy["Taxon"]
    if not isinstance(taxonomy, pd.Series):
        raise InputError(
            "Give the taxonomy as a Series of lineages, indexed by feature ID. Give a table of "
            "lineages as table=."
        )
    taxonomy = taxonomy.rename(index=str)
    if taxonomy.index.has_duplicates:
        repeated = taxonomy.index[taxonomy.index.duplicated()].unique()
        raise InputError(f"Give each feature one lineage. It repeats {listed(repeated, 'ID')}.")
    return dict(taxonomy.items())


def read_lineages(taxonomy: Any) -> pd.Series | None:
    """Give an optional taxonomy as a checked Series."""
    return None if taxonomy is None else pd.Series(read_taxonomy(taxonomy), dtype=object)


def _lineages_of_table(table: Any, given: dict[str, object] | None) -> dict[str, object]:
    """Give each feature's lineage: the given one, or else its ID if the IDs are lineages."""
    counts, _ = read_table(table)
    refuse_nested_ranks(counts)
    ids = counts.feature_ids
    named_by_id = are_lineages(ids)
    if given is None and not named_by_id:
        raise InputError(
            "Give a taxonomy too: the table's feature IDs are not lineages such as "
            f"k__Bacteria;p__Firmicutes. It has {listed(ids, 'feature')}."
        )
    given = given or {}
    if not named_by_id:
        if given.keys().isdisjoint(ids):
            raise InputError(
                f"Use the taxonomy of this table's features: the table has {some_of(ids)}, and "
                f"the taxonomy {some_of(given)}."
            )
        what_happened = "Features that the taxonomy lacks hang from the root, as unassigned ones do"
        warn_of(notice_about("unlisted", what_happened, set(ids) - set(given), "feature"))
    return {name: given.get(name, name if named_by_id else None) for name in ids}


def tree_from_taxonomy(taxonomy: pd.Series | None = None, table: Any = None) -> str:
    """Make a rooted tree from lineages, to use in place of a phylogeny.

    Parameters
    ----------
    taxonomy : Series, optional
        The lineage of each feature ID.
    table : DataFrame or biom.Table, optional
        The tree gets exactly its features. Without ``taxonomy``, their IDs must be lineages.

    Returns
    -------
    str
        Newick text. Each feature hangs from its finest named clade, and a clade's branch is 1.

    Examples
    --------
    >>> print(tree_from_taxonomy(pd.Series({"a": "p__P; g__G", "b": "p__P; g__", "c": None})))
    ((('a':1)'G':1,'b':2)'P':1,'c':3):0;
    """
    if taxonomy is None and table is None:
        raise InputError("Give a taxonomy, or a table whose feature IDs are lineages, or both.")
    given = None if taxonomy is None else read_taxonomy(taxonomy)
    texts = (given or {}) if table is None else _lineages_of_table(table, given)
    lineages = {name: read_lineage(text) for name, text in texts.items()}
    if len(lineages) < 2:
        raise InputError(f"Give at least two features. There is {listed(lineages, 'feature')}.")
    if not any(map(clade_path, lineages.values())):
        raise InputError("Give a taxonomy that names some features: all of these are unassigned.")
    what_happened = (
        "Separate the ranks with semicolons: some lineages are in a form that is not understood, "
        "and count as one name"
    )
    unclear = {text for text in texts.values() if isinstance(text, str) and not is_understood(text)}
    warn_of(notice_about("unclear-lineages", what_happened, unclear, "lineage"))
    bare_species = [
        name for name, lineage in lineages.items() if [level.rank for level in lineage] == [SPECIES]
    ]
    what_happened = (
        "Give lineages, or name species with their genus: the tree has no genera for some"
    )
    warn_of(notice_about("no-genera", what_happened, bare_species, "feature"))
    return newick_of(lineages)
