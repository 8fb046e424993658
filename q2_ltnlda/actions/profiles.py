"""Import a profiler's merged table, or published compositions, as a feature table."""

import biom
from q2_types.feature_table import BIOMV210Format, FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import ValidationError

from ..framework import prominent_warnings, semantic_type_of
from ..sampler.problems import some_of, warn_of
from ..types import CompositionsFormat, TaxonomicProfilesFormat
from .outputs import as_biom, written


def _readable(table: biom.Table) -> BIOMV210Format:
    """biom 2.1.12 writes letters such as ä and then cannot read them."""
    file = written(table)
    if odd := [it for it in (*table.ids(), *table.ids("observation")) if not it.isascii()]:
        try:
            biom.load_table(str(file))
        except (UnicodeError, TypeError) as error:
            raise ValidationError(
                f"Use a newer QIIME 2, or write {some_of(map(str, odd))} in plain English letters: "
                "this one's biom-format cannot read other letters back."
            ) from error
    return file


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
    return _readable(biom.Table(found.values.T, found.feature_ids, found.sample_ids))


def compositions_to_biom(file: CompositionsFormat) -> BIOMV210Format:
    (table, notices), wanted = file.read(), semantic_type_of(file)
    if wanted is not None and not wanted <= FeatureTable[RelativeFrequency]:
        raise ValidationError("Import compositions as FeatureTable[RelativeFrequency].")
    with prominent_warnings():
        warn_of(notices)
    return _readable(as_biom(table))
