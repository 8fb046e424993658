"""A view of a feature table that knows whether its artifact was typed as counts."""

from dataclasses import replace
from functools import partial

import biom
from q2_types.feature_table import BIOMV210Format, FeatureTable, Frequency

from ..core import shared
from ..data import CountTable, read_table
from ..framework import semantic_type_of


def biom_to_count_table(file: BIOMV210Format) -> CountTable:
    return shared(str(file), partial(_read, file))


def _read(file: BIOMV210Format) -> CountTable:
    kind = semantic_type_of(file)
    is_counts = kind is not None and kind <= FeatureTable[Frequency]
    return replace(read_table(file.view(biom.Table))[0], is_typed_as_counts=is_counts)
