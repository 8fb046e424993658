"""Import a profiler's merged table, or published compositions, as a feature table."""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress

import biom
from q2_types.feature_table import BIOMV210Format, FeatureTable, Frequency, RelativeFrequency
from qiime2.plugin import ValidationError

from ..core import some_of, warn_of
from ..data import notice_about, what_was_read
from ..framework import announce, prominent_warnings, semantic_type_of
from ..types import CompositionsFormat, TaxonomicProfilesFormat
from .outputs import as_biom, written


def _in_ascii(name: str) -> str:
    decomposed = unicodedata.normalize("NFKD", name)
    unaccented = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return unaccented.encode("ascii", "backslashreplace").decode().replace("\\", "_")


def _readable(table: biom.Table, kept_ids: Iterable[str] = ()) -> BIOMV210Format:
    """With most releases of numpy, biom writes letters such as ä and cannot read them back."""
    file = written(table)
    names = (*table.ids("sample"), *table.ids("observation"))
    not_ascii = [str(name) for name in names if not name.isascii()]
    with suppress(UnicodeError, TypeError):
        if not not_ascii or biom.load_table(str(file)) is not None:
            return file
    why = "the BIOM format's reader in this QIIME 2 takes no other letters"
    feature_ids = [_in_ascii(name) for name in table.ids("observation")]
    sample_ids = [_in_ascii(name) for name in table.ids("sample")]
    would_collide = any(len(set(ids)) < len(ids) for ids in (feature_ids, sample_ids))
    if set(kept_ids) & set(not_ascii) or would_collide:
        raise ValidationError(f"Write {some_of(not_ascii)} in plain English letters: {why}.")
    with prominent_warnings():
        warn_of(notice_about("respelled", f"Names were respelled, since {why}", not_ascii, "name"))
    return written(biom.Table(table.matrix_data, feature_ids, sample_ids))


def profiles_to_biom(file: TaxonomicProfilesFormat) -> BIOMV210Format:
    profiles = file.read()
    wanted = semantic_type_of(file)
    if wanted is not None and wanted <= FeatureTable[RelativeFrequency]:
        profiles = profiles.as_fractions()
    elif wanted is not None and not (profiles.has_counts and wanted <= FeatureTable[Frequency]):
        has = (
            "counts, for FeatureTable[Frequency] too"
            if profiles.has_counts
            else "no counts of reads"
        )
        raise ValidationError(
            f"Import this table as FeatureTable[RelativeFrequency]: it has {has}."
        )
    announce(profiles.what_was_read)
    with prominent_warnings():
        warn_of(profiles.notices)
    table = biom.Table(profiles.values.T, profiles.feature_ids, profiles.sample_ids)
    # Samples must keep their names, or the metadata would no longer match.
    return _readable(table, kept_ids=profiles.sample_ids)


def compositions_to_biom(file: CompositionsFormat) -> BIOMV210Format:
    table, notices = file.read()
    wanted = semantic_type_of(file)
    if wanted is not None and not wanted <= FeatureTable[RelativeFrequency]:
        raise ValidationError("Import compositions as FeatureTable[RelativeFrequency].")
    announce(what_was_read(table))
    with prominent_warnings():
        warn_of(notices)
    return _readable(as_biom(table))
