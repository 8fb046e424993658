"""Import a profiler's merged table, or published compositions, as a feature table."""

import biom
from q2_types.feature_table import BIOMV210Format, FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import ValidationError

from ..framework import prominent_warnings, semantic_type_of
from ..sampler.problems import warn_of
from ..types import CompositionsFormat, TaxonomicProfilesFormat
from .outputs import as_biom, written


def profiles_to_biom(file: TaxonomicProfilesFormat) -> BIOMV210Format:
    found, wanted = file.read(), semantic_type_of(file)
    if wanted is not None and wanted <= FeatureTable[RelativeFrequency]:
        found = found.as_fractions()
    elif wanted is not None and not (found.has_counts and wanted <= FeatureTable[Frequency]):
        has = (
            "counts, for FeatureTable[Frequency] too" if found.has_counts else "no counts of reads"
        )
        raise ValidationError(
            f"Import this table as FeatureTable[RelativeFrequency]: it has {has}."
        )
    with prominent_warnings():
        warn_of(found.notices)
    return written(biom.Table(found.values.T, found.feature_ids, found.sample_ids))


def compositions_to_biom(file: CompositionsFormat) -> BIOMV210Format:
    (table, notices), wanted = file.read(), semantic_type_of(file)
    if wanted is not None and not wanted <= FeatureTable[RelativeFrequency]:
        raise ValidationError("Import compositions as FeatureTable[RelativeFrequency].")
    with prominent_warnings():
        warn_of(notices)
    return written(as_biom(table))
