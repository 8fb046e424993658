"""Make a tree where there is no phylogeny."""

import biom
import pandas as pd
from q2_types.tree import NewickFormat

from .. import api
from ..framework import prominent_warnings
from .outputs import as_newick_file


def tree_from_taxonomy(taxonomy: pd.Series = None, table: biom.Table = None) -> NewickFormat:
    with prominent_warnings():
        return as_newick_file(api.tree_from_taxonomy(taxonomy, table))
