"""Read a taxonomic profiler's merged table, or a table of published compositions."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import pandas as pd

from ..core import warn_of
from ..data import read_composition_file, read_profile_file, what_was_read


def read_profiles(path: str | os.PathLike, rank: str | None = None) -> pd.DataFrame:
    """Read a table of taxa: wide, either way round, or long.

    A line on standard error says what was read.

    Parameters
    ----------
    path : str or Path
        The file as the profiler wrote it, or gzipped, or saved again from a spreadsheet.
    rank : str, optional
        Such as 'genus'. By default species. Reads that are named only to a higher rank become a
        feature of their own.

    Returns
    -------
    DataFrame
        Samples by lineages: counts if the file has them, and else fractions that add up to 1.

    Raises
    ------
    InputError
        With the line that cannot be read.

    Warns
    -----
    LTNLDAWarning
        With the share that is left out as unclassified.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "merged.csv")
    ...     _ = path.write_text("clade_name,007\\ng__A,900\\ng__A|s__A_b,600\\ng__A|s__A_c,300")
    ...     read_profiles(path).to_dict("index")
    {'007': {'g__A|s__A_b': 600, 'g__A|s__A_c': 300}}
    """
    profile = read_profile_file(Path(path), rank)
    print(profile.what_was_read, file=sys.stderr)
    warn_of(profile.notices)
    values = profile.values.astype("int64") if profile.has_counts else profile.values
    return pd.DataFrame(values.toarray(), profile.sample_ids, profile.feature_ids)


def read_compositions(path: str | os.PathLike) -> pd.DataFrame:
    """Read a table of published subcommunities, for ``model_from_compositions``.

    Parameters
    ----------
    path : str or Path
        Text with tabs, commas or semicolons, and with the taxa as its rows or as its columns.
        Titles, blank lines and totals are left out.

    Returns
    -------
    DataFrame
        Subcommunities by taxa. Each row is scaled to 1.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "types.csv")
    ...     _ = path.write_text("genus,B,P\\nBacteroides,9,0\\nDorea,1,2\\nPrevotella,0,6")
    ...     read_compositions(path).loc["P"].tolist()
    [0.0, 0.25, 0.75]
    """
    table, notices = read_composition_file(Path(path))
    print(what_was_read(table), file=sys.stderr)
    warn_of(notices)
    return table
