"""The sampler's results, as the views that q2-types stores."""

from pathlib import Path

import biom
import pandas as pd
from q2_types.feature_table import BIOMV210Format
from q2_types.tree import NewickFormat

from .. import __version__
from ..core import BinaryTree
from ..data import write_newick
from ..results import READS, RENAMED_SHARE, WITH_RELATIVES


def as_biom(frame: pd.DataFrame) -> biom.Table:
    """Convert a DataFrame of samples by features."""
    return biom.Table(
        frame.to_numpy().T, observation_ids=list(frame.columns), sample_ids=list(frame.index)
    )


def written(table: biom.Table) -> BIOMV210Format:
    """Write the file here, because q2-types drops a table's ID and metadata when it does so."""
    file = BIOMV210Format()
    with file.open() as hdf5:
        table.to_hdf5(hdf5, generated_by=f"q2-ltnlda {__version__}")
    return file


def as_biom_file(frame: pd.DataFrame, table_id: str) -> BIOMV210Format:
    table = as_biom(frame)
    table.table_id = table_id
    keys = [key for key in (WITH_RELATIVES, RENAMED_SHARE, READS) if key in frame.attrs]
    if keys:
        table.add_metadata(pd.DataFrame({key: frame.attrs[key] for key in keys}).to_dict("index"))
    return written(table)


def as_newick(tree: BinaryTree, comment: str) -> NewickFormat:
    # On the root, where a reader that knows no comments takes it for a harmless label.
    return as_newick_file(write_newick(tree).rstrip().removesuffix(";") + f"[{comment}];\n")


def as_newick_file(text: str) -> NewickFormat:
    file = NewickFormat()
    Path(str(file)).write_bytes(text.encode())
    return file
